package dev.stagewise.format.data;

import dev.stagewise.format.Limits;
import dev.stagewise.model.BadInputException;
import dev.stagewise.model.Prose;
import dev.stagewise.protocol.Outcome;
import dev.stagewise.protocol.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An upload of outcomes: a table with a row for each unit. A bad row is listed, and the others still count. */
public final class OutcomeFile {
    private static final String SOURCE = "Upload";
    private static final String UNIT = "unit";
    private static final String RECORD_ID = "record_id";

    /**
     * A row that names a unit, or cannot be read. With neither a category nor a problem, its outcome is missing.
     *
     * @param category a category's name, or the text as written if it is no category
     * @param problem why the row cannot be read; its unit and category are then only what the cells hold
     */
    public record Entry(
            int row,
            @Nullable String unit,
            @Nullable String category,
            @Nullable String problem) {}

    private final DataTable table;
    private final List<String> names;
    private final CategoryCells categories;
    private final int unitColumn;
    private final int outcomeColumn;
    private final List<Entry> rows = new ArrayList<>();

    private OutcomeFile(DataTable table, Outcome outcome) {
        this.table = table;
        names = outcome.names();
        categories = new CategoryCells(outcome);
        unitColumn = table.column(List.of(table.header().has(UNIT) ? UNIT : RECORD_ID));
        outcomeColumn = table.column(List.of(outcome.name()));
        if (unitColumn < 0 || outcomeColumn < 0) {
            throw table.lacks(
                    List.of(unitColumn < 0 ? UNIT : outcome.name()),
                    "Outcomes need the columns \"unit\" (or \"record_id\") and " + Spelling.quote(outcome.name())
                            + ".");
        }
    }

    /** Throws a {@link BadInputException} if the file as a whole cannot be read. */
    public static List<Entry> read(byte[] body, Outcome outcome) {
        Set<String> sought = Stream.of(UNIT, RECORD_ID, outcome.name()).collect(Collectors.toSet());
        DataTable table = DataTable.find(
                body,
                SOURCE,
                sought,
                header -> (header.has(UNIT) || header.has(RECORD_ID)) && header.has(outcome.name()));
        OutcomeFile file = new OutcomeFile(table, outcome);
        table.forEach(file::add);
        return file.rows;
    }

    private void add(Row row) {
        Cell unit = row.get(unitColumn);
        Cell outcome = row.get(outcomeColumn);
        int category = categories.indexOf(outcome);
        String misfit = table.endsBefore(row, outcomeColumn) ? "the row ends before its outcome." : table.misfit(row);
        boolean nothing = unit.isEmpty() && category == CategoryCells.MISSING && misfit == null;
        boolean sumOrBlank = category < 0
                && (outcome.isEmpty() || !Notation.readings(outcome).isEmpty());
        if (nothing
                || (sumOrBlank
                        && (unit.isEmpty()
                                ? Totals.isLabel(row.get(row.filledFrom(0)))
                                : Totals.isLabelAmongIds(unit)))) {
            return;
        }
        if (rows.size() == Limits.UPLOAD_ROWS) {
            throw table.problem(
                    "it has more rows than the limit of " + Prose.grouped(Limits.UPLOAD_ROWS) + ". Send it in parts.");
        }
        String problem = misfit != null ? misfit : problemOf(unit);
        if (problem != null) {

            rows.add(new Entry(row.number(), unit.text(), outcome.text(), Prose.capitalised(problem)));
        } else if (category == CategoryCells.MISSING) {
            rows.add(new Entry(row.number(), unit.text(), null, null));
        } else {
            rows.add(new Entry(row.number(), unit.text(), category < 0 ? outcome.text() : names.get(category), null));
        }
    }

    private static @Nullable String problemOf(Cell unit) {
        String id = unit.text();
        if (id.isEmpty()) {
            return "the row has an outcome but no unit.";
        }
        if (unit.kind() == Cell.Kind.NUMBER && id.contains("E")) {
            return "the workbook holds the unit as the number " + id
                    + ", which has lost digits. Format the column as text.";
        }
        if (id.codePointCount(0, id.length()) > Limits.NAME_CHARACTERS) {
            return "the unit is longer than the limit of " + Limits.NAME_CHARACTERS + " characters.";
        }
        return id.codePoints().anyMatch(Spelling::isUnprintable)
                ? "the unit " + Spelling.quote(id) + " holds a control character."
                : null;
    }
}
