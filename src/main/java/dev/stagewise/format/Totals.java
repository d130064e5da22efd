package dev.stagewise.format;

import dev.stagewise.model.BadInputException;
import dev.stagewise.protocol.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells a row of totals from a row of data, by its label and by the sums of the rows above it. */
final class Totals {
    private static final Pattern LABEL = Pattern.compile(
            "(?:(?:.* )?(?:sub)?totals?(?: .*)?|sum|all|overall|gesamt|summe|insgesamt|totaal|totale|somme|合計|合计):?");
    /** Labels that are suspect even in a column that is not read. */
    private static final Set<String> WORDS =
            Set.of("total", "totals", "subtotal", "grand total", "sum", "all", "all sites", "overall");

    private static final int LONGEST_LABEL = 60;

    /** Below these, a row may be the sum of the others by chance. */
    private static final int ROWS_BEYOND_CHANCE = 2;

    private static final int UNITS_BEYOND_CHANCE = 50;

    private final DataColumns columns;
    private final Settings settings;
    private final long[] sums;
    private long units;
    private int rows;

    Totals(DataColumns columns, Settings settings) {
        this.columns = columns;
        this.settings = settings;
        sums = new long[columns.categories() + 1];
    }

    static boolean isLabel(Cell cell) {
        String text = cell.text();
        return !text.isEmpty()
                && text.length() <= LONGEST_LABEL
                && !Character.isDigit(text.charAt(text.length() - 1))
                && LABEL.matcher(Spelling.fold(text)).matches();
    }

    /** Counts a row of data. */
    void add(int[] row) {
        for (int category = 0; category < sums.length; category++) {
            sums[category] += row[category];
            units += row[category];
        }
        rows++;
    }

    /** Those without an outcome included. */
    long units() {
        return units;
    }

    long missing() {
        return sums[sums.length - 1];
    }

    /** Throws if the row could be either. */
    boolean isTotal(Row row) {
        int category = columns.category(row);
        if (category == CategoryCells.UNKNOWN && isLabel(columns.outcome(row))) {
            return true;
        }
        if (!columns.hasCounts() && category >= 0) {
            return false;
        }
        List<Cell> setting = columns.setting(row);
        Cell first = row.get(row.filledFrom(0));
        boolean blank = !setting.isEmpty() && setting.stream().allMatch(Cell::isEmpty);
        if (!blank && settings.knows(row)) {
            return columns.hasCounts() && isTotalAtAnArm(row);
        }
        if (!isLabel(first) && setting.stream().noneMatch(Totals::isLabel)) {
            return blank && category < 0 && addsUp(row);
        }
        if (columns.hasCounts()
                && settings instanceof ObservedSettings observed
                && observed.couldBeLevel(row)
                && !addsUp(row)) {
            throw doubt(row, "this row is labelled like a total, but is not the sum of the rows above.");
        }
        return true;
    }

    /** A spreadsheet's sum of the doses may itself be a dose, and an arm may have a total over its sites. */
    private boolean isTotalAtAnArm(Row row) {

        boolean addsUp = addsUp(row);
        for (int column = 0; column < row.cells().size(); column++) {
            Cell cell = row.get(column);
            boolean labelled =
                    addsUp ? isLabel(cell) : WORDS.contains(cell.text().toLowerCase(Locale.ROOT));
            if (labelled && !columns.uses(column) && columns.table().varies(column)) {
                if (addsUp) {
                    return true;
                }
                throw columns.table()
                        .problem(
                                row,
                                "this row is labelled " + Spelling.quote(cell.text())
                                        + ". If it is a total, delete it. If it is data, change the label.");
            }
        }
        if (addsUp
                && settings instanceof ObservedSettings
                && columns.isWide()
                && rows > ROWS_BEYOND_CHANCE
                && units > UNITS_BEYOND_CHANCE) {
            throw doubt(row, "this row is the sum of the rows above.");
        }
        return false;
    }

    private boolean addsUp(Row row) {
        if (rows == 0 || !columns.hasCounts()) {
            return false;
        }
        int[] counts;
        try {
            counts = columns.units(row);
        } catch (BadInputException unreadable) {
            return false;
        }
        if (columns.isWide()) {
            return Arrays.equals(Arrays.stream(counts).asLongStream().toArray(), sums);
        }
        int category = columns.category(row);
        return category < 0 ? counts[sums.length - 1] == units : counts[category] == sums[category];
    }

    private BadInputException doubt(Row row, String cause) {
        return columns.table()
                .problem(
                        row,
                        cause
                                + " If it is a total, delete it. If it is data, list the levels in the protocol, under \"factors\".");
    }
}
