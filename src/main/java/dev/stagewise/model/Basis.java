package dev.stagewise.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The model's matrices X_i in inner coordinates, where the predictors are orthonormal over the arms. The logits are
 * the same as in the user's units, but a calendar year and its square are no harder than a coded dose.
 *
 * <p>The parameters fall into J blocks: one for each logit, led by its intercept, whose column is 1, and then the
 * common block. A common predictor is made orthogonal only to the predictors that every logit has, because taking any
 * other out of it would change the model.
 */
public final class Basis {
    private final int logits;
    private final int size;
    private final int[] starts;
    /** By inner parameter and arm. Logits with the same formula share their arrays. */
    private final double[][] columns;

    private final double[][] userFromInner;
    private final double[][] innerFromUser;
    private final double[] predictorSizes;
    private double logDetOffset;
    private double noise;

    Basis(Arms arms, List<List<Predictor>> specific, List<Predictor> common) {
        logits = specific.size();
        starts = new int[logits + 2];
        for (int j = 0; j <= logits; j++) {
            starts[j + 1] = starts[j] + (j < logits ? specific.get(j) : common).size();
        }
        size = starts[logits + 1];
        columns = new double[size][];
        userFromInner = new double[size][size];
        innerFromUser = new double[size][size];
        predictorSizes = new double[size];

        List<List<Set<String>>> identities = specific.stream()
                .map(block -> block.stream().map(Predictor::identity).toList())
                .toList();
        List<Predictor> shared = specific.get(0).stream()
                .filter(predictor -> identities.stream().allMatch(block -> block.contains(predictor.identity())))
                .toList();
        List<Set<String>> sharedIdentities =
                shared.stream().map(Predictor::identity).toList();
        List<Axis> sharedAxes = Axis.extend(List.of(), shared, arms);
        List<Axis> commonAxes = Axis.extend(sharedAxes, common, arms);
        Map<List<Predictor>, List<Axis>> axesByBlock = new HashMap<>();
        for (int j = 0; j < logits; j++) {
            List<Predictor> own = specific.get(j).stream()
                    .filter(predictor -> !sharedIdentities.contains(predictor.identity()))
                    .toList();
            List<Set<String>> order = new ArrayList<>(sharedIdentities);
            own.forEach(predictor -> order.add(predictor.identity()));
            int start = starts[j];
            List<Set<String>> written = identities.get(j);
            int[] user = order.stream()
                    .mapToInt(each -> start + written.indexOf(each))
                    .toArray();
            int[] inner = IntStream.range(start, starts[j + 1]).toArray();
            place(
                    axesByBlock.computeIfAbsent(specific.get(j), block -> Axis.extend(sharedAxes, own, arms)),
                    0,
                    user,
                    inner);
            place(commonAxes, shared.size(), withCommon(user, shared.size()), withCommon(inner, shared.size()));
        }
    }

    private int[] withCommon(int[] block, int shared) {
        return IntStream.concat(Arrays.stream(block, 0, shared), IntStream.range(starts[logits], size))
                .toArray();
    }

    /** Enters the axes from {@code first} on, given the user's and the inner index of each. */
    private void place(List<Axis> axes, int first, int[] user, int[] inner) {
        for (int k = first; k < axes.size(); k++) {
            Axis axis = axes.get(k);
            if (columns[inner[k]] == null) {
                logDetOffset += 2 * StrictMath.log(axis.fromAxes[k]);
            }
            columns[inner[k]] = axis.values;
            predictorSizes[user[k]] = axis.size;
            noise = Math.max(noise, axis.noise);
            for (int l = 0; l <= k; l++) {
                userFromInner[user[l]][inner[k]] = axis.fromPredictors[l];
                innerFromUser[inner[l]][user[k]] = axis.fromAxes[l];
            }
        }
    }

    /** The first parameter of a logit's block, which is its intercept; for J − 1, of the common block; for J, p. */
    public int start(int block) {
        return starts[block];
    }

    /** A vector that is shorter than this, relative to the rows that it came from, is rounding error. */
    public double tolerance() {
        return Math.min(1e-5, Math.max(1e-9, 8 * noise));
    }

    double logDetOffset() {
        return logDetOffset;
    }

    double predictorSize(int parameter) {
        return predictorSizes[parameter];
    }

    double[] toInner(double[] user) {
        return times(innerFromUser, user);
    }

    public double[] toUser(double[] inner) {
        return times(userFromInner, inner);
    }

    private static double[] times(double[][] matrix, double[] vector) {
        double[] product = new double[matrix.length];
        for (int k = 0; k < product.length; k++) {
            product[k] = Vectors.dot(matrix[k], vector);
        }
        return product;
    }

    /** Writes η = X_i θ. */
    public void logits(double[] inner, int arm, double[] eta) {
        double common = sum(logits, inner, arm);
        for (int j = 0; j < logits; j++) {
            eta[j] = sum(j, inner, arm) + common;
        }
    }

    private double sum(int block, double[] inner, int arm) {
        double sum = 0;
        for (int k = starts[block]; k < starts[block + 1]; k++) {
            sum += columns[k][arm] * inner[k];
        }
        return sum;
    }

    /** Writes X_iᵀ w at {@code out[offset]}, where w is the J − 1 numbers at {@code weights[from]}. */
    public void combine(int arm, double[] weights, int from, double[] out, int offset) {
        double total = 0;
        for (int j = 0; j <= logits; j++) {
            double weight = j < logits ? weights[from + j] : total;
            total += weight;
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                out[offset + k] = weight * columns[k][arm];
            }
        }
    }

    /** Writes the entries of X_i that are not always zero, one for each parameter, {@code stride} places apart. */
    public void predictors(int arm, double[] out, int offset, int stride) {
        for (int k = 0; k < size; k++) {
            out[offset + k * stride] = columns[k][arm];
        }
    }

    /** Row j of X_i, less row {@code minus}. An index outside the logits stands for a row of zeros. */
    public double[] row(int arm, int j, int minus) {
        double[] weights = new double[logits];
        for (int logit = 0; logit < logits; logit++) {
            weights[logit] = (logit == j ? 1 : 0) - (logit == minus ? 1 : 0);
        }
        double[] row = new double[size];
        combine(arm, weights, 0, row, 0);
        return row;
    }
}
