package dev.stagewise.format.data;

import dev.stagewise.format.Limits;
import dev.stagewise.format.Problems;
import dev.stagewise.model.Prose;
import dev.stagewise.protocol.Category;
import dev.stagewise.protocol.Outcome;
import dev.stagewise.protocol.Spelling;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What the columns of a data file hold. The setting is in the factors' columns or in {@code arm}. A wide table has a
 * column of counts per category; a long one has a column of outcomes, and perhaps one of counts.
 */
final class DataColumns {
    static final String ARM = "arm";
    static final String COUNT = "count";

    private final DataTable table;
    private final Outcome outcome;
    private final CategoryCells categories;
    private final Map<String, Integer> factorColumns = new LinkedHashMap<>();
    private final int armColumn;
    private final int outcomeColumn;
    private final List<Integer> countColumns = new ArrayList<>();
    private final Notation notation;

    /** Finds the table. Its setting is in a column {@code arm}, if arms have names, or in the needed factors. */
    DataColumns(
            byte[] bytes, String source, Outcome outcome, List<String> factors, List<String> needed, boolean named) {
        this.outcome = outcome;
        categories = new CategoryCells(outcome);
        Set<String> sought = new HashSet<>(factors);
        sought.addAll(List.of(ARM, COUNT, outcome.name()));
        outcome.categories().forEach(category -> sought.addAll(synonyms(category)));
        Predicate<Header> hasSetting =
                header -> (named && header.has(ARM)) || needed.stream().allMatch(header::has);
        table = DataTable.find(
                bytes,
                source,
                sought,
                header -> hasSetting.test(header)
                        && (header.has(outcome.name()) || lackedBy(header).isEmpty()));

        Header header = table.header();
        if (!hasSetting.test(header)) {
            throw table.lacks(
                    needed.stream().filter(factor -> !header.has(factor)).toList(),
                    named
                            ? "A data file needs a column for each factor, or a column \"arm\"."
                            : "The protocol lists no arms, so the data need a column for each factor in its formulas.");
        }
        factors.stream()
                .filter(header::has)
                .forEach(factor -> factorColumns.put(factor, table.column(List.of(factor))));
        armColumn = named ? table.column(List.of(ARM)) : -1;
        outcomeColumn = findOutcomes();
        if (isWide()) {
            outcome.categories().forEach(category -> countColumns.add(table.column(synonyms(category))));
        } else if (header.has(COUNT) && header.find(List.of(COUNT)).stream().noneMatch(this::uses)) {
            countColumns.add(table.column(List.of(COUNT)));
        }
        notation = table.notation(factorColumns.values(), countColumns);
    }

    /** The column of outcomes, or -1 in a wide table. */
    private int findOutcomes() {
        Header header = table.header();
        List<String> lacking = lackedBy(header);
        List<Integer> outcomes = header.find(List.of(outcome.name()));
        if (!lacking.isEmpty()) {
            if (outcomes.isEmpty()) {
                throw table.lacks(
                        lacking.size() == outcome.categories().size() ? List.of(outcome.name()) : lacking,
                        "A data file needs a column " + Spelling.quote(outcome.name())
                                + ", or a column of counts for every category.");
            }
            return table.column(List.of(outcome.name()));
        }
        if (!header.find(outcome.categories().stream()
                        .flatMap(category -> synonyms(category).stream())
                        .toList())
                .containsAll(outcomes)) {
            throw table.headerProblem("there is both a column " + Spelling.quote(outcome.name())
                    + " and a column for each category. Keep one or the other.");
        }
        return -1;
    }

    private List<String> lackedBy(Header header) {
        return outcome.categories().stream()
                .filter(category -> synonyms(category).stream().noneMatch(header::has))
                .map(Category::name)
                .toList();
    }

    private static List<String> synonyms(Category category) {
        return Stream.concat(Stream.of(category.name()), category.aliases().stream())
                .toList();
    }

    DataTable table() {
        return table;
    }

    Notation notation() {
        return notation;
    }

    /** For the factors that have a column. */
    Map<String, Integer> factorColumns() {
        return factorColumns;
    }

    int armColumn() {
        return armColumn;
    }

    boolean uses(int column) {
        return column == outcomeColumn || column == armColumn || factorColumns.containsValue(column);
    }

    int categories() {
        return outcome.categories().size();
    }

    boolean isWide() {
        return outcomeColumn < 0;
    }

    /** False if each row is one unit. */
    boolean hasCounts() {
        return !countColumns.isEmpty();
    }

    List<Cell> setting(Row row) {
        List<Cell> cells = new ArrayList<>(factorColumns.size() + 1);
        factorColumns.values().forEach(column -> cells.add(row.get(column)));
        if (armColumn >= 0) {
            cells.add(row.get(armColumn));
        }
        return cells;
    }

    /** The outcome's cell, which is empty in a wide table. */
    Cell outcome(Row row) {
        return row.get(outcomeColumn);
    }

    /** As {@link CategoryCells#indexOf}. */
    int category(Row row) {
        return categories.indexOf(outcome(row));
    }

    /** The row's units in each category and, last, those whose outcome is missing. */
    int[] units(Row row) {
        String misfit = table.misfit(row);
        if (misfit != null) {
            throw table.problem(row, misfit);
        }
        int[] units = new int[categories() + 1];
        if (isWide()) {
            int first = row.filledFrom(0);
            if (row.filledFrom(first + 1) < 0 && !countColumns.contains(first)) {
                throw table.problem(
                        row,
                        "the row has " + Spelling.quote(row.get(first).text())
                                + " and no counts. Write 0 where there were none, or move a note above the header.");
            }
            Problems problems = new Problems();
            for (int category = 0; category < categories(); category++) {
                int column = countColumns.get(category);
                units[category] = problems.attempt(() -> count(row, column), 0);
            }
            problems.throwIfAny();
            return units;
        }
        int category = category(row);
        if (category == CategoryCells.UNKNOWN) {
            throw table.problem(row, outcomeColumn, outcome.unknown(outcome(row).text()));
        }
        units[category < 0 ? categories() : category] = hasCounts() ? count(row, countColumns.get(0)) : 1;
        return units;
    }

    private int count(Row row, int column) {
        Cell cell = row.get(column);
        BigDecimal count = notation.read(cell, column);
        if (count == null && Notation.readings(cell).size() > 1) {
            throw table.problem(row, column, Notation.doubt(cell));
        }
        if (cell.isMissing()) {
            throw table.problem(
                    row,
                    column,
                    "the count is " + (cell.isEmpty() ? "empty" : Spelling.quote(cell.text()))
                            + ". Write 0 if there were none.");
        }
        // A share times a total leaves an error in the last digits.
        double value = count == null ? -1 : count.doubleValue();
        if (value < 0 || Math.abs(value - Math.rint(value)) > 1e-13 * value) {
            throw table.problem(
                    row,
                    column,
                    Spelling.quote(cell.text()) + " is not a count, which is a whole number and not negative.");
        }
        if (value > Limits.DATA_UNITS) {
            throw table.problem(
                    row,
                    column,
                    Spelling.quote(cell.text()) + " is more units than the limit of " + Prose.grouped(Limits.DATA_UNITS)
                            + ".");
        }
        return (int) Math.rint(value);
    }
}
