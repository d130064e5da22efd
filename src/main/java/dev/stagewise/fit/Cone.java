package dev.stagewise.fit;

import dev.stagewise.model.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The directions d with a·d ≥ 0 for each of some rows a.
 *
 * <p>Let c be the sum of the rows and d its projection on the cone. Then c·d = |d|², so d is zero exactly when no
 * direction makes any row positive. The projection is c + Σ λ_a a with the λ ≥ 0 that make it shortest, which is
 * non-negative least squares, solved here by Lawson and Hanson's active-set method.
 */
final class Cone {
    private static final double ROUNDING = 1e-13;

    private final List<double[]> rows;
    private final double[] sum;
    private final List<double[]> active = new ArrayList<>();
    /** The λ of the active rows. */
    private double[] weights = new double[0];

    private double[] direction;

    private Cone(List<double[]> rows) {
        this.rows = rows;
        sum = new double[rows.get(0).length];
        rows.forEach(row -> Vectors.add(1.0 / rows.size(), row, sum));
        direction = sum;
    }

    /** The rows, each of length 1 or 0, that some direction makes positive. One direction does so for all of them. */
    static BitSet positiveRows(List<double[]> rows, double tolerance) {
        BitSet positive = new BitSet();
        // A large multiple of one direction keeps its rows positive whatever is added, so they bind the next no more.
        for (int found = -1; found < positive.cardinality() && positive.cardinality() < rows.size(); ) {
            found = positive.cardinality();
            List<double[]> left = new ArrayList<>();
            for (int i = positive.nextClearBit(0); i < rows.size(); i = positive.nextClearBit(i + 1)) {
                left.add(rows.get(i));
            }
            Cone cone = new Cone(left);
            cone.project(tolerance);
            double noise = cone.noise(tolerance);
            for (int i = 0; i < rows.size(); i++) {
                if (Vectors.dot(rows.get(i), cone.direction) > 10 * noise) {
                    positive.set(i);
                }
            }
        }
        return positive;
    }

    /** How far from zero a·d can be through rounding, and through errors of the given relative size in the rows. */
    private double noise(double tolerance) {
        return tolerance * Vectors.length(direction);
    }

    private void project(double tolerance) {
        for (int steps = 0; steps < 100 * (sum.length + 1); steps++) {
            double scale = 1 + Arrays.stream(weights).sum();
            if (Vectors.length(direction) <= Math.max(ROUNDING, tolerance / 100) * scale) {
                break;
            }
            double[] worst = rows.get(0);
            double lowest = 0;
            for (double[] row : rows) {
                double value = Vectors.dot(row, direction);
                if (value < lowest) {
                    lowest = value;
                    worst = row;
                }
            }
            if (lowest >= -noise(tolerance)) {
                return;
            }
            active.add(worst);
            weights = Arrays.copyOf(weights, active.size());
            settle();
        }
        direction = new double[sum.length];
    }

    /** Moves the weights to the active rows' least-squares solution, dropping each row whose weight reaches zero. */
    private void settle() {
        while (true) {
            double[] target = leastSquares();
            int blocking = -1;
            double share = 1;
            for (int i = 0; i < target.length; i++) {
                if (target[i] < 0 && weights[i] / (weights[i] - target[i]) <= share) {
                    share = weights[i] / (weights[i] - target[i]);
                    blocking = i;
                }
            }
            if (blocking < 0) {
                weights = target;
                return;
            }
            double[] moved = new double[target.length - 1];
            for (int i = 0; i < moved.length; i++) {
                int from = i < blocking ? i : i + 1;
                moved[i] = Math.max(0, weights[from] + share * (target[from] - weights[from]));
            }
            active.remove(blocking);
            weights = moved;
        }
    }

    /** By Gram-Schmidt, which also leaves the residual, our direction, at right angles to the rows to full precision. */
    private double[] leastSquares() {
        int count = active.size();
        double[][] axes = new double[count + 1][];
        double[][] along = new double[count + 1][count];
        for (int i = 0; i <= count; i++) {
            double[] axis = (i < count ? active.get(i) : sum).clone();
            for (int sweep = 0; sweep < 2; sweep++) {
                for (int k = 0; k < i; k++) {
                    double part = Vectors.dot(axes[k], axis);
                    along[i][k] += part;
                    Vectors.add(-part, axes[k], axis);
                }
            }
            if (i < count) {
                double length = Vectors.length(axis);
                along[i][i] = length;
                Arrays.setAll(axis, k -> axis[k] / length);
            }
            axes[i] = axis;
        }
        direction = axes[count];
        double[] solution = new double[count];
        for (int i = count - 1; i >= 0; i--) {
            double rest = -along[count][i];
            for (int k = i + 1; k < count; k++) {
                rest -= along[k][i] * solution[k];
            }
            solution[i] = rest / along[i][i];
        }
        return solution;
    }
}
