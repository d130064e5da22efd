package dev.stagewise.design;

/**
 * What moving units from one arm to another does to the log determinant. The change has low rank: with G the Gram
 * matrix of the receiver's and the donor's standardised roots, and S = diag(I, −I), t units multiply the determinant
 * by |det(S + tG)|. That is exact for any t, and its cost does not grow with the cube of the parameters.
 */
final class Transfer {
    private final Roots standard;
    private final int size;
    private final double[] gram;
    private final double[] factor;

    Transfer(Derivatives derivatives) {
        standard = derivatives.standard;
        size = 2 * standard.rank;
        gram = new double[standard.sets * Packed.row(size)];
        factor = new double[Packed.row(size)];
    }

    /** Chooses the arms, at the derivatives' present design. */
    void between(int donor, int receiver) {
        double[] rows = standard.rows;
        for (int set = 0, cell = 0; set < standard.sets; set++) {
            for (int a = 0; a < size; a++) {
                int first = row(set, a, donor, receiver);
                for (int b = 0; b <= a; b++) {
                    int second = row(set, b, donor, receiver);
                    double sum = 0;
                    for (int c = 0; c < standard.parameters; c++) {
                        sum += rows[first + c] * rows[second + c];
                    }
                    gram[cell++] = sum;
                }
            }
        }
    }

    /** Minus infinity if the move leaves the information singular. */
    double gain(double units) {
        double sum = 0;
        for (int at = 0; at < gram.length; at += factor.length) {
            double ratio = 1;
            for (int a = 0, rowA = 0; a < size; rowA += ++a) {
                double sign = a < standard.rank ? 1 : -1;
                double pivot = sign + units * gram[at + rowA + a];
                for (int b = 0, rowB = 0; b < a; rowB += ++b) {
                    double entry = units * gram[at + rowA + b];
                    for (int c = 0; c < b; c++) {
                        entry -= factor[rowA + c] * factor[rowB + c] * (c < standard.rank ? 1 : -1);
                    }
                    entry *= factor[rowB + b];
                    factor[rowA + b] = entry;
                    pivot -= entry * entry * (b < standard.rank ? 1 : -1);
                }
                if (!(sign * pivot > InformationMatrix.SINGULAR)) {
                    return Double.NEGATIVE_INFINITY;
                }
                factor[rowA + a] = 1 / Math.sqrt(sign * pivot);
                ratio *= sign * pivot;
            }
            sum += StrictMath.log(ratio);
        }
        return sum / standard.sets;
    }

    private int row(int set, int a, int donor, int receiver) {
        boolean receivers = a < standard.rank;
        return standard.at(set, receivers ? receiver : donor)
                + (receivers ? a : a - standard.rank) * standard.parameters;
    }
}
