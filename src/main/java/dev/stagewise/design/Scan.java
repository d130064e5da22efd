package dev.stagewise.design;

import java.util.Arrays;

/**
 * The squared lengths of a batch of rows after a triangular transformation. It lays the batch out by column, so that
 * every inner loop runs along the batch and compiles to vector instructions.
 */
final class Scan {
    private final double[][] columns;
    private final double[] z;
    private final double[] lengths;

    Scan(int parameters, int mostRows) {
        columns = new double[parameters][];
        for (int a = 0; a < parameters; a++) {
            columns[a] = new double[mostRows];
        }
        z = new double[mostRows];
        lengths = new double[mostRows];
    }

    int capacity() {
        return z.length;
    }

    /** |T r|² for each of {@code count} rows r. The result is valid until the next call. */
    double[] squaredLengths(double[] t, int at, double[] rows, int from, int count) {
        int p = columns.length;
        for (int a = 0; a < p; a++) {
            double[] column = columns[a];
            for (int row = 0, cell = from + a; row < count; row++, cell += p) {
                column[row] = rows[cell];
            }
        }
        Arrays.fill(lengths, 0);
        for (int a = 0, cell = at; a < p; a++) {
            Arrays.fill(z, 0);
            for (int b = 0; b < a; b++) {
                add(t[cell++], columns[b], z, count);
            }
            addSquares(t[cell++], columns[a], z, lengths, count);
        }
        return lengths;
    }

    private static void add(double entry, double[] column, double[] z, int count) {
        for (int row = 0; row < count; row++) {
            z[row] += entry * column[row];
        }
    }

    private static void addSquares(double entry, double[] column, double[] z, double[] lengths, int count) {
        for (int row = 0; row < count; row++) {
            double whole = z[row] + entry * column[row];
            lengths[row] += whole * whole;
        }
    }
}
