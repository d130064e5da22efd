package dev.stagewise.design;

import static dev.stagewise.design.PerArm.sum;

/** The feasible designs: lower_i ≤ x_i ≤ upper_i and Σ x_i = total. */
final class Box {
    final double[] lower;
    final double[] upper;
    final double total;

    Box(double[] lower, double[] upper, double total) {
        this.lower = lower;
        this.upper = upper;
        this.total = total;
    }

    Box copy() {
        return new Box(lower.clone(), upper.clone(), total);
    }

    boolean isEmpty() {
        return sum(lower) > total * (1 + 1e-12) || sum(upper) < total * (1 - 1e-12);
    }

    /**
     * The sensitivity of the last arm to get units when the arms are filled in order of sensitivity. At the optimum,
     * every arm between its bounds has it.
     */
    double level(double[] d) {
        double spare = total - sum(lower);
        double enough = Double.POSITIVE_INFINITY;
        double pivot = Double.NEGATIVE_INFINITY;
        int top = -1;
        for (int arm = 0; arm < d.length; arm++) {
            if (upper[arm] > lower[arm]) {
                enough = d[arm] < enough ? d[arm] : enough;
                if (d[arm] > pivot) {
                    pivot = d[arm];
                    top = arm;
                }
            }
        }
        if (top < 0 || upper[top] - lower[top] >= spare) {
            return top < 0 ? 0 : pivot;
        }
        // Bisects among the values of d: the arms at or above `enough` have room for all the spare units.
        double tooFew = Double.POSITIVE_INFINITY;
        while (pivot > enough && pivot < tooFew) {
            double room = 0;
            for (int arm = 0; arm < d.length; arm++) {
                room += d[arm] >= pivot ? upper[arm] - lower[arm] : 0;
            }
            if (room >= spare) {
                enough = pivot;
            } else {
                tooFew = pivot;
            }
            double middle = (enough + tooFew) / 2;
            double distance = Double.POSITIVE_INFINITY;
            for (double value : d) {
                if (value > enough && value < tooFew && Math.abs(value - middle) < distance) {
                    distance = Math.abs(value - middle);
                    pivot = value;
                }
            }
        }
        return enough;
    }

    /**
     * The certificate: max over feasible v of Σ d_i (v_i − x_i). The log determinant is concave, so no feasible design
     * beats x by more. Written about the {@link #level}, it is a sum of terms that are never negative.
     */
    double gap(double[] x, double[] d, double level) {
        double gap = 0;
        for (int arm = 0; arm < d.length; arm++) {
            gap += (d[arm] - level) * ((d[arm] > level ? upper[arm] : lower[arm]) - x[arm]);
        }
        return gap;
    }

    /**
     * The feasible design in proportion to these weights, but for arms that are held at a bound. Arms of no weight
     * share equally what the others have no room for.
     */
    double[] inProportion(double[] weights) {
        int arms = weights.length;
        double[] x = new double[arms];
        boolean[] held = new boolean[arms];
        for (int arm = 0; arm < arms; arm++) {
            held[arm] = weights[arm] <= 0;
            x[arm] = lower[arm];
        }
        for (int round = 0; round <= arms; round++) {
            double left = total;
            double weight = 0;
            for (int arm = 0; arm < arms; arm++) {
                left -= held[arm] ? x[arm] : 0;
                weight += held[arm] ? 0 : weights[arm];
            }
            if (weight == 0) {
                return left > 1e-12 * total && sum(upper) > sum(x) ? new Box(x, upper, total).evenly() : x;
            }
            double added = 0;
            for (int arm = 0; arm < arms; arm++) {
                if (!held[arm]) {
                    double share = left * (weights[arm] / weight);
                    x[arm] = share < lower[arm] ? lower[arm] : share > upper[arm] ? upper[arm] : share;
                    added += x[arm] - share;
                }
            }
            if (added == 0) {
                break;
            }
            // If the bounds added units, the shares must fall, so the arms at a lower bound stay there; and the
            // reverse.
            for (int arm = 0; arm < arms; arm++) {
                held[arm] |= x[arm] == (added > 0 ? lower[arm] : upper[arm]);
            }
        }
        return x;
    }

    /** The feasible design that is nearest to uniform. */
    double[] evenly() {
        return inProportion(PerArm.filled(lower.length, 1));
    }

    /** A design that uses every arm that any feasible design uses. */
    double[] centre() {
        double spare = total - sum(lower);
        double room = sum(upper) - sum(lower);
        double[] x = lower.clone();
        for (int arm = 0; arm < x.length && room > 0; arm++) {
            x[arm] += (upper[arm] - lower[arm]) * Math.min(1, spare / room);
        }
        return x;
    }

    /** Rounds a feasible design by largest remainder. Ties go by the arms' order, or else by a fixed scattered one. */
    double[] round(double[] x, boolean scatterTies) {
        double[] whole = new double[x.length];
        double[] remainder = new double[x.length];
        for (int arm = 0; arm < x.length; arm++) {
            whole[arm] = Math.floor(x[arm] + 1e-9);
            // Remainders that differ only by rounding error must tie.
            double steps = Math.rint((x[arm] - whole[arm]) * (scatterTies ? 0x1p27 : 0x1p20));
            remainder[arm] = whole[arm] >= upper[arm] || x[arm] <= whole[arm]
                    ? Ranking.NEVER
                    : steps + (scatterTies ? Ranking.scatter(arm) : 0);
        }
        for (int arm : Ranking.bestInOrder(remainder, (int) Math.rint(total - sum(whole)))) {
            whole[arm]++;
        }
        return whole;
    }
}
