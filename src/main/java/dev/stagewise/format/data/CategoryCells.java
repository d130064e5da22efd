package dev.stagewise.format.data;

import dev.stagewise.protocol.Outcome;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads cells of a column of outcomes. */
final class CategoryCells {
    static final int UNKNOWN = -1;
    static final int MISSING = -2;

    private static final int MOST_REMEMBERED = 1000;

    private final Outcome outcome;
    private final Map<Cell, Integer> remembered = new HashMap<>();

    CategoryCells(Outcome outcome) {
        this.outcome = outcome;
    }

    /** The category, {@link #MISSING} or {@link #UNKNOWN}. */
    int indexOf(Cell cell) {
        if (remembered.size() > MOST_REMEMBERED) {
            remembered.clear();
        }
        return remembered.computeIfAbsent(cell, this::find);
    }

    private int find(Cell cell) {
        if (cell.isEmpty() || cell.text().equals("NA")) {
            return MISSING;
        }
        int category = outcome.indexOf(cell.text());
        List<BigDecimal> numbers = Notation.readings(cell);
        if (category < 0 && numbers.size() == 1) {
            category = outcome.indexOf(numbers.get(0).toString());
        }
        return category < 0 && cell.isMissing() ? MISSING : category;
    }
}
