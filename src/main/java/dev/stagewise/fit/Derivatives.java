package dev.stagewise.fit;

import dev.stagewise.model.Basis;
import java.util.Arrays;

/**
 * Sums Xᵀs and XᵀWX over arms, from each arm's score s and curvature W in the logits. The common block of X acts as one
 * more logit, whose entries of s and W are the others' sums. Arms are gathered in batches, so that the inner loops run
 * along the arms and a block of W that is always zero costs nothing.
 */
final class Derivatives {
    private static final int LARGEST_BATCH = 128;

    final double[] gradient;
    /** The lower triangle, row-major. */
    final double[] information;

    private final Basis basis;
    private final int logits;
    private final int size;
    private final int batch;
    /** How many places from its diagonal W can be other than zero. */
    private final int band;
    /** These three hold a run of {@code batch} numbers for each parameter, block and pair of blocks. */
    private final double[] x;

    private final double[] scores;
    private final double[] curvatures;
    private final double[] weighted;
    private int gathered;

    Derivatives(Basis basis, int logits, int band, int arms) {
        this.basis = basis;
        this.logits = logits;
        this.band = band;
        size = basis.start(logits + 1);
        batch = Math.min(arms, LARGEST_BATCH);
        gradient = new double[size];
        information = new double[size * size];
        x = new double[size * batch];
        scores = new double[(logits + 1) * batch];
        curvatures = new double[pair(logits + 1, 0)];
        weighted = new double[batch];
    }

    private int pair(int block, int other) {
        return (block * (block + 1) / 2 + other) * batch;
    }

    void clear() {
        Arrays.fill(gradient, 0);
        Arrays.fill(information, 0);
        gathered = 0;
    }

    void add(int arm, double[] score, double[][] curvature) {
        basis.predictors(arm, x, gathered, batch);
        double allScores = 0;
        double allCurvatures = 0;
        for (int j = 0; j < logits; j++) {
            double row = 0;
            for (int k = Math.max(0, j - band); k <= Math.min(logits - 1, j + band); k++) {
                row += curvature[j][k];
                if (k <= j) {
                    curvatures[pair(j, k) + gathered] = curvature[j][k];
                }
            }
            scores[j * batch + gathered] = score[j];
            curvatures[pair(logits, j) + gathered] = row;
            allScores += score[j];
            allCurvatures += row;
        }
        scores[logits * batch + gathered] = allScores;
        curvatures[pair(logits, logits) + gathered] = allCurvatures;
        if (++gathered == batch) {
            flush();
        }
    }

    /** Brings the sums up to date. */
    void flush() {
        for (int block = 0; block <= logits && gathered > 0; block++) {
            for (int k = basis.start(block); k < basis.start(block + 1); k++) {
                gradient[k] += dot(scores, block * batch, k);
                for (int other = block == logits ? 0 : Math.max(0, block - band); other <= block; other++) {
                    addRow(k, pair(block, other), basis.start(other), Math.min(k + 1, basis.start(other + 1)));
                }
            }
        }
        gathered = 0;
    }

    private void addRow(int k, int weights, int from, int to) {
        for (int i = 0; i < gathered; i++) {
            weighted[i] = curvatures[weights + i] * x[k * batch + i];
        }
        int l = from;
        // Four sums at once, because each addition to a single sum must wait for the one before.
        for (; l + 4 <= to; l += 4) {
            double first = 0;
            double second = 0;
            double third = 0;
            double fourth = 0;
            int at = l * batch;
            for (int i = 0; i < gathered; i++) {
                first += weighted[i] * x[at + i];
                second += weighted[i] * x[at + batch + i];
                third += weighted[i] * x[at + 2 * batch + i];
                fourth += weighted[i] * x[at + 3 * batch + i];
            }
            information[k * size + l] += first;
            information[k * size + l + 1] += second;
            information[k * size + l + 2] += third;
            information[k * size + l + 3] += fourth;
        }
        for (; l < to; l++) {
            information[k * size + l] += dot(weighted, 0, l);
        }
    }

    private double dot(double[] values, int from, int parameter) {
        double sum = 0;
        for (int i = 0; i < gathered; i++) {
            sum += values[from + i] * x[parameter * batch + i];
        }
        return sum;
    }
}
