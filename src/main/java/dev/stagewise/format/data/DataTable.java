package dev.stagewise.format.data;

import dev.stagewise.format.Bytes;
import dev.stagewise.format.Limits;
import dev.stagewise.model.BadInputException;
import dev.stagewise.protocol.Spelling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The table in a CSV, TSV or xlsx file. It is found by its header, the first row that has the columns which the caller
 * needs. That settles the separator and the sheet too, and passes over a title.
 */
final class DataTable {
    private static final int SAMPLE_ROWS = 300;

    private final Sheet sheet;
    private final Row headerRow;
    private final Header header;
    private final List<Row> sample;
    private final Map<Integer, String> claimed = new HashMap<>();

    private DataTable(Sheet sheet, Row headerRow, List<Row> sample, Set<String> sought) {
        this.sheet = sheet;
        this.headerRow = headerRow;
        this.sample = sample;
        List<String> names = new ArrayList<>(texts(headerRow));
        if (hasRowNamesWithoutHeading(headerRow, sample)) {
            names.add(0, "");
        }
        this.header = new Header(names, sought);
    }

    /** If no row is a header, the table starts at the row nearest to one, for the caller to say what it lacks. */
    static DataTable find(byte[] bytes, String source, Set<String> sought, Predicate<Header> isHeader) {
        DataTable found = null;
        DataTable nearest = null;
        long most = -1;
        BadInputException unreadable = null;
        for (Sheet sheet : sheets(bytes, source)) {
            List<Row> rows = new ArrayList<>();
            BadInputException failure = sample(sheet, rows);
            unreadable = unreadable == null ? failure : unreadable;
            for (int index = 0; index < rows.size(); index++) {
                Header header = new Header(texts(rows.get(index)), sought);
                List<Row> below = rows.subList(index + 1, rows.size());
                if (isHeader.test(header)) {
                    if (found != null) {
                        throw new BadInputException(sheet.place() + ": this sheet has a table that fits, and so has "
                                + found.sheet.place() + ". Keep one of them, or hide the others.");
                    }
                    found = new DataTable(sheet, rows.get(index), below, sought);
                    break;
                }
                long score = likeness(header, sought);
                if (score > most) {
                    most = score;
                    nearest = new DataTable(sheet, rows.get(index), below, sought);
                }
            }
            if (found != null && sheet.separator() != Sheet.NO_SEPARATOR) {
                break;
            }
        }
        if (found == null && most <= 0 && unreadable != null) {
            throw unreadable;
        }
        if (found == null && nearest == null) {
            throw new BadInputException(source + ": the file is empty.");
        }
        return found != null ? found : Objects.requireNonNull(nearest);
    }

    /** A row of data may hold sought names too, as its outcomes, but it seldom holds no number. */
    private static long likeness(Header header, Set<String> sought) {
        long found = sought.stream().filter(header::has).count();
        return found > 0 && header.names().stream().allMatch(name -> Spelling.number(name) == null)
                ? found + sought.size()
                : found;
    }

    private static List<Sheet> sheets(byte[] bytes, String source) {
        Bytes.requireWithin(bytes.length, Limits.DATA_BYTES, source);
        if (Bytes.startWith(bytes, 'P', 'K', 3, 4)) {
            return WorkbookSheet.all(bytes, source);
        }
        if (Bytes.startWith(bytes, 0xD0, 0xCF, 0x11, 0xE0)) {
            throw new BadInputException(
                    source + ": this is an old xls workbook, or one with a password. Save it as plain xlsx or CSV.");
        }
        if (Bytes.startWith(bytes, 0x1F, 0x8B)) {
            throw new BadInputException(source + ": this file is compressed with gzip. Unpack it first.");
        }
        return TextSheet.readings(bytes, source);
    }

    /** Adds the first rows that are not empty. A wrong separator may fail on a good file, so a failure is returned. */
    private static @Nullable BadInputException sample(Sheet sheet, List<Row> rows) {
        long[] characters = {0};
        try {
            sheet.read(row -> {
                if (row.filledFrom(0) >= 0) {
                    rows.add(row);
                    row.cells().forEach(cell -> characters[0] += 1 + cell.text().length());
                }
                return rows.size() < SAMPLE_ROWS && characters[0] < Limits.ROW_CHARACTERS;
            });
            return null;
        } catch (BadInputException failure) {
            return failure;
        }
    }

    /** R's write.table starts each row with its quoted name, and gives that column no cell in the header. */
    private static boolean hasRowNamesWithoutHeading(Row header, List<Row> rows) {
        return !rows.isEmpty()
                && rows.stream()
                        .allMatch(row -> row.cells().size() == header.cells().size() + 1
                                && row.get(0).kind() == Cell.Kind.QUOTED)
                && rows.stream().allMatch(row -> Spelling.number(row.get(0).text()) != null)
                && rows.stream().anyMatch(row -> row.filledFrom(header.cells().size()) >= 0)
                && rows.stream().map(row -> row.get(0)).distinct().count() == rows.size();
    }

    private static List<String> texts(Row row) {
        return row.cells().stream().map(Cell::text).toList();
    }

    Header header() {
        return header;
    }

    /** The one column with any of these names, or -1. The first name is the usual one. */
    int column(List<String> synonyms) {
        List<Integer> columns = header.find(synonyms);
        if (columns.isEmpty()) {
            return -1;
        }
        String name = Spelling.quote(synonyms.get(0));
        if (columns.size() > 1) {
            throw headerProblem("columns " + (columns.get(0) + 1) + " and " + (columns.get(1) + 1) + " both stand for "
                    + name + ". Keep one, or rename the other.");
        }
        String other = claimed.put(columns.get(0), name);
        if (other != null && !other.equals(name)) {
            throw headerProblem("column " + (columns.get(0) + 1) + " could be " + other + " or " + name
                    + ". Spell it exactly as the protocol does.");
        }
        return columns.get(0);
    }

    /** Whether the first rows differ in this column. */
    boolean varies(int column) {
        return sample.stream()
                .anyMatch(row -> !row.get(column).equals(sample.get(0).get(column)));
    }

    /** How numbers are written in these columns. */
    Notation notation(Collection<Integer> levelColumns, Collection<Integer> countColumns) {
        return new Notation(sheet.separator(), sample, levelColumns, countColumns);
    }

    /** Reads the filled rows below the header. Returns the row where the header last comes again, or 0. */
    int forEach(Consumer<Row> reader) {
        int[] repeat = {0};
        List<String> headings = texts(headerRow);
        int first = headerRow.filledFrom(0);
        sheet.read(row -> {
            boolean headerAgain = row.get(first).text().equals(headings.get(first))
                    && texts(row).equals(headings);
            if (row.number() > headerRow.number() && headerAgain) {
                repeat[0] = row.number();
            } else if (row.number() > headerRow.number() && row.filledFrom(0) >= 0) {
                reader.accept(row);
            }
            return true;
        });
        return repeat[0];
    }

    /** Why a row's cells cannot be matched to the columns, or null if they can. */
    @Nullable
    String misfit(Row row) {
        int columns = header.names().size();
        if (sheet.separator() == Sheet.NO_SEPARATOR || row.filledFrom(columns) < 0) {
            return null;
        }
        return "the row has " + row.cells().size() + " cells, but the header has " + columns
                + ". A value that holds the separator, "
                + (sheet.separator() == '\t' ? "a tab" : Spelling.quote(String.valueOf(sheet.separator())))
                + ", needs quotes round it.";
    }

    /** Whether a line of text stops before this column. A workbook stores no empty cells, so its rows never do. */
    boolean endsBefore(Row row, int column) {
        return sheet.separator() != Sheet.NO_SEPARATOR && row.cells().size() <= column;
    }

    /** Says which columns are missing, and what the header has instead. */
    BadInputException lacks(List<String> missing, String advice) {
        List<String> present =
                header.names().stream().filter(name -> !name.isEmpty()).toList();
        return headerProblem("there is no column for " + Spelling.list(missing) + ". " + advice + " This row has "
                + Spelling.list(present) + ".");
    }

    BadInputException headerProblem(String cause) {
        return problem(headerRow, cause);
    }

    BadInputException problem(String cause) {
        return new BadInputException(note(cause));
    }

    BadInputException problem(Row row, String cause) {
        return new BadInputException(sheet.place() + ", row " + row.number() + ": " + cause);
    }

    BadInputException problem(Row row, int column, String cause) {
        return new BadInputException(sheet.place() + ", row " + row.number() + ", column "
                + Spelling.quote(header.names().get(column)) + ": " + cause);
    }

    String note(String text) {
        return sheet.place() + ": " + text;
    }
}
