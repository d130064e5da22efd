package dev.stagewise.bench;

import dev.stagewise.model.Model;
import dev.stagewise.model.Parameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.LUDecomposition_F64;

/**
 * The lift-one and exchange algorithms, step by step as Bu, Majumdar and Yang give them. Where they leave a choice, it
 * is made in their favour: the information is updated, not summed over the arms again, in a well-conditioned basis.
 */
final class PaperAlgorithms {
    private final Model model;
    private final int m;
    private final int p;
    private final DMatrixRMaj[] information;
    private final DMatrixRMaj total;
    private final DMatrixRMaj trial;
    private final LUDecomposition_F64<DMatrixRMaj> lu;
    private final Random random;
    private final long deadline;
    private boolean finished;

    PaperAlgorithms(Model model, Parameters parameters, long seed, double secondsAllowed) {
        deadline = Stopwatch.PROCESSOR.nanoseconds() + (long) (secondsAllowed * 1e9);
        this.model = model;
        m = model.arms().size();
        p = model.parameters();
        random = new Random(seed);
        total = new DMatrixRMaj(p, p);
        trial = new DMatrixRMaj(p, p);
        lu = DecompositionFactory_DDRM.lu(p, p);
        information = new DMatrixRMaj[m];
        double[] inner = model.toInner(parameters);
        DMatrixRMaj root = new DMatrixRMaj(model.categories() - 1, p);
        for (int i = 0; i < m; i++) {
            model.informationRoots(inner, i, i + 1, root.data, 0);
            information[i] = CommonOps_DDRM.multTransA(root, root, null);
        }
    }

    /** Whether the last search ended before its time was up. */
    boolean finished() {
        return finished;
    }

    /** Returns the log determinant once p / max d_i reaches the bound. */
    double liftOne(double bound) {
        int categories = model.categories();
        DMatrixRMaj inverse = inverseOfPowers(categories - 1);
        double[] w = new double[m];
        Arrays.fill(w, 1.0 / m);
        List<Integer> order = new ArrayList<>(IntStream.range(0, m).boxed().toList());
        double[] b = new double[categories];
        double[] c = new double[categories - 1];
        for (sum(w); !certified(bound) && Stopwatch.PROCESSOR.nanoseconds() < deadline; sum(w)) {
            Collections.shuffle(order, random);
            // The true weights are these times the scale, which spares a pass over the arms at each step.
            double scale = 1;
            for (int i : order) {
                double wi = w[i] * scale;
                b[0] = lifted(i, wi, 0);
                for (int j = 1; j < categories; j++) {
                    c[j - 1] = power(j + 1, p) / power(j, p + 1 - categories) * lifted(i, wi, 1.0 / (j + 1))
                            - power(j, categories - 1) * b[0];
                }
                for (int t = 0; t < c.length; t++) {
                    b[categories - 1 - t] = dot(inverse, t, c);
                }
                double z = bestShare(b, wi);
                lift(i, wi, z, total);
                scale *= (1 - z) / (1 - wi);
                w[i] = z / scale;
            }
            for (int i = 0; i < m; i++) {
                w[i] *= scale;
            }
        }
        finished = certified(bound);
        return logDet();
    }

    /** Returns the log determinant once no pair of arms gains. It starts from the most even allocation. */
    double exchange(int units, int fewestArms) {
        int q = Math.min(Math.min(2 * model.categories() - 2, p - fewestArms + 2), p);
        DMatrixRMaj inverse = inverseOfPowers(q);
        double[] n = new double[m];
        Arrays.setAll(n, i -> units / m + (i < units % m ? 1 : 0));
        List<int[]> pairs = new ArrayList<>();
        for (int i = 0; i < m; i++) {
            for (int j = i + 1; j < m; j++) {
                pairs.add(new int[] {i, j});
            }
        }
        finished = false;
        for (sum(n); !finished && Stopwatch.PROCESSOR.nanoseconds() < deadline; sum(n)) {
            finished = true;
            double value = determinant(total);
            Collections.shuffle(pairs, random);
            for (int[] pair : pairs) {
                int i = pair[0];
                int j = pair[1];
                int both = (int) (n[i] + n[j]);
                int z = both == 0 ? 0 : bestSplit(i, j, n[i], both, inverse);
                double after = z == n[i] ? value : split(i, j, z - n[i]);
                if (after > value * (1 + 1e-13)) {
                    value = after;
                    move(i, j, z - n[i], total);
                    n[i] = z;
                    n[j] = both - z;
                    finished = false;
                }
            }
        }
        return logDet();
    }

    private int bestSplit(int i, int j, double now, int both, DMatrixRMaj inverse) {
        int q = inverse.numRows;
        double[] slopes = new double[q];
        double[] g = new double[q + 1];
        g[0] = split(i, j, -now);
        double highest = g[0];
        int best = 0;
        for (int z = 1; z <= both; z++) {
            if (z == q + 1) {
                Arrays.setAll(g, s -> s == 0 ? g[0] : dot(inverse, s - 1, slopes));
            }
            double value = 0;
            if (z <= q) {
                value = split(i, j, z - now);
                slopes[z - 1] = (value - g[0]) / z;
            } else {
                for (int s = q; s >= 0; s--) {
                    value = value * z + g[s];
                }
            }
            if (value > highest) {
                highest = value;
                best = z;
            }
        }
        return best;
    }

    /** Maximises (1 − z)^(p − J + 1) Σ b_j z^j (1 − z)^(J − 1 − j), by Newton's method on its logarithm. */
    private double bestShare(double[] b, double start) {
        if (b[0] > 0 && b[1] <= p * b[0]) {
            return 0;
        }
        // In t = z / (1 − z), the function is P(t) / (1 + t)^p, and it peaks where (1 + t) P′ = p P.
        double t = start / (1 - start);
        double low = 0;
        double high = Double.POSITIVE_INFINITY;
        for (int step = 0; step < 60; step++) {
            double value = 0;
            double first = 0;
            double second = 0;
            for (int j = b.length - 1; j >= 0; j--) {
                second = second * t + 2 * first;
                first = first * t + value;
                value = value * t + b[j];
            }
            double excess = (1 + t) * first - p * value;
            low = excess > 0 ? t : low;
            high = excess > 0 ? high : t;
            double next = t - excess / ((1 + t) * second + (1 - p) * first);
            if (Math.abs(next - t) < 1e-13) {
                break;
            }
            t = next > low && next < high ? next : Double.isFinite(high) ? (low + high) / 2 : 2 * t + 0.01;
        }
        return t / (1 + t);
    }

    private boolean certified(double bound) {
        CommonOps_DDRM.invert(total, trial);
        for (DMatrixRMaj arm : information) {
            double d = 0;
            for (int cell = 0; cell < p * p; cell++) {
                d += trial.data[cell] * arm.data[cell];
            }
            if (p / d < bound) {
                return false;
            }
        }
        return true;
    }

    private void sum(double[] weights) {
        total.zero();
        for (int i = 0; i < m; i++) {
            if (weights[i] > 0) {
                CommonOps_DDRM.addEquals(total, weights[i], information[i]);
            }
        }
    }

    private void lift(int i, double weight, double z, DMatrixRMaj out) {
        double others = (1 - z) / (1 - weight);
        CommonOps_DDRM.add(others, total, z - others * weight, information[i], out);
    }

    private double lifted(int i, double weight, double z) {
        lift(i, weight, z, trial);
        return determinant(trial);
    }

    private void move(int i, int j, double units, DMatrixRMaj out) {
        CommonOps_DDRM.add(total, units, information[i], out);
        CommonOps_DDRM.addEquals(out, -units, information[j]);
    }

    private double split(int i, int j, double units) {
        move(i, j, units, trial);
        return determinant(trial);
    }

    private double determinant(DMatrixRMaj matrix) {
        return lu.decompose(matrix) ? lu.computeDeterminant().real : 0;
    }

    private double logDet() {
        return Math.log(determinant(total)) + model.logDetOffset();
    }

    private static double power(double base, int exponent) {
        double product = 1;
        for (int k = 0; k < exponent; k++) {
            product *= base;
        }
        return product;
    }

    private static double dot(DMatrixRMaj matrix, int row, double[] vector) {
        double sum = 0;
        for (int k = 0; k < vector.length; k++) {
            sum += matrix.unsafe_get(row, k) * vector[k];
        }
        return sum;
    }

    /** The inverse of the matrix of s^(t − 1). */
    private static DMatrixRMaj inverseOfPowers(int size) {
        DMatrixRMaj powers = new DMatrixRMaj(size, size);
        Arrays.setAll(powers.data, cell -> power(cell / size + 1, cell % size));
        CommonOps_DDRM.invert(powers);
        return powers;
    }
}
