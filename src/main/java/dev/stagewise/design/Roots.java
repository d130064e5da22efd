package dev.stagewise.design;

import java.util.Arrays;

/**
 * One unit's information at each arm, as a thin root R_i of {@code rank} rows with F_i = R_iᵀ R_i. There is a set of
 * roots for each draw of a Bayesian design, and otherwise one set.
 */
final class Roots {
    /** Added to a diagonal, relatively, so that a nearly singular matrix can still be factored. */
    private static final double SHIFT = 1e-13;

    /** A direction with a smaller share of the information than this is known only to rounding error. */
    private static final double NOISE = 1e-24;

    final int sets;
    final int arms;
    final int rank;
    final int parameters;
    final Packed packed;

    /** By set, arm, row and parameter. */
    final double[] rows;

    Roots(int sets, int arms, int rank, int parameters) {
        this(sets, arms, rank, parameters, new double[Math.multiplyExact(sets, arms * rank * parameters)]);
    }

    private Roots(int sets, int arms, int rank, int parameters, double[] rows) {
        this.sets = sets;
        this.arms = arms;
        this.rank = rank;
        this.parameters = parameters;
        this.packed = new Packed(parameters);
        this.rows = rows;
    }

    int at(int set, int arm) {
        return (set * arms + arm) * rank * parameters;
    }

    Roots firstSets(int count) {
        return new Roots(count, arms, rank, parameters, rows);
    }

    Roots select(int[] chosen) {
        Roots selection = new Roots(sets, chosen.length, rank, parameters);
        for (int k = 0; k < chosen.length; k++) {
            selection.copy(this, chosen[k], k);
        }
        return selection;
    }

    void copy(Roots from, int fromArm, int toArm) {
        for (int set = 0; set < sets; set++) {
            System.arraycopy(from.rows, from.at(set, fromArm), rows, at(set, toArm), rank * parameters);
        }
    }

    /** Multiplies an arm's information. */
    void scale(int arm, double factor) {
        double root = Math.sqrt(factor);
        for (int set = 0; set < sets; set++) {
            for (int cell = at(set, arm); cell < at(set, arm + 1); cell++) {
                rows[cell] *= root;
            }
        }
    }

    /**
     * Changes a set's basis so that the uniform design's information is the identity, and returns the log determinant
     * that it had before, or minus infinity if it is singular.
     *
     * <p>Forming the information squares the roots' condition number. Where that leaves a direction in doubt, a round
     * only improves the basis, and the next one settles it.
     */
    double whiten(int set) {
        double[] share = new double[parameters];
        Arrays.fill(share, 1);
        double[] sum = new double[packed.size()];
        double[] factor = new double[packed.size()];
        double logDet = 0;
        for (int round = 0; round < 4; round++) {
            Arrays.fill(sum, 0);
            packed.addSquare(sum, 0, 1.0 / arms, rows, at(set, 0), arms * rank);
            for (int a = 0; a < parameters; a++) {
                sum[Packed.diagonal(a)] *= 1 + SHIFT * parameters;
            }
            logDet += packed.factor(sum, factor, 0, Double.MIN_NORMAL);
            if (!Double.isFinite(logDet)) {
                break;
            }
            boolean settled = true;
            for (int a = 0; a < parameters; a++) {
                double reciprocal = factor[Packed.diagonal(a)];
                double left = 1 / (reciprocal * (reciprocal * sum[Packed.diagonal(a)]));
                settled &= left > 1e-3;
                share[a] *= left;
                if (share[a] < NOISE) {
                    return Double.NEGATIVE_INFINITY;
                }
            }
            packed.invert(factor, 0);
            packed.transform(factor, 0, rows, at(set, 0), rows, at(set, 0), arms * rank);
            if (settled) {
                return logDet;
            }
        }
        return Double.NEGATIVE_INFINITY;
    }
}
