package dev.stagewise.format.data;

import java.util.List;

/** A row of a table, with the number that an editor shows beside it. */
record Row(int number, List<Cell> cells) {
    /** Empty if the row is too short, or the column is -1. */
    Cell get(int column) {
        return column >= 0 && column < cells.size() ? cells.get(column) : Cell.EMPTY;
    }

    /** The first filled column at or after this one, or -1. */
    int filledFrom(int column) {
        for (int index = column; index < cells.size(); index++) {
            if (!cells.get(index).isEmpty()) {
                return index;
            }
        }
        return -1;
    }
}
