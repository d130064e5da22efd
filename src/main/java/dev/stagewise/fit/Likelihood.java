package dev.stagewise.fit;

import dev.stagewise.model.Basis;
import dev.stagewise.model.Counts;
import dev.stagewise.model.Model;
import java.util.Arrays;

/**
 * The log-likelihood of a table, less the multinomial coefficients, in the model's inner parameters. Each call leaves
 * its derivatives in {@link #gradient} and {@link #information}. {@code added} is a count added to every cell.
 */
final class Likelihood {
    final double[] gradient;
    /** The lower triangle, row-major. */
    final double[] information;

    private final Model model;
    private final Basis basis;
    private final Counts counts;
    private final ArmLikelihood arm;
    private final int logits;
    private final double[] x;
    private final double[] commonCurvature;

    Likelihood(Model model, Counts counts) {
        this.model = model;
        this.counts = counts;
        basis = model.basis();
        arm = new ArmLikelihood(model.link(), model.categories());
        logits = model.categories() - 1;
        x = new double[model.parameters()];
        gradient = new double[x.length];
        information = new double[x.length * x.length];
        commonCurvature = new double[logits + 1];
    }

    /** The value, with the observed information. */
    double evaluate(double[] inner, double added) {
        return sum(inner, added, false);
    }

    /** Sets the expected information: the observed one is linear in the counts, so expected counts give it. */
    void expect(double[] inner, double added) {
        sum(inner, added, true);
    }

    private double sum(double[] inner, double added, boolean expected) {
        Arrays.fill(gradient, 0);
        Arrays.fill(information, 0);
        double value = 0;
        for (int i = 0; i < counts.arms(); i++) {
            double units = counts.units(i) + added * (logits + 1);
            if (units == 0) {
                continue;
            }
            basis.logits(inner, i, arm.eta);
            if (expected) {
                model.link().probabilities(arm.eta, arm.counts);
            }
            for (int j = 0; j <= logits; j++) {
                arm.counts[j] = expected ? units * arm.counts[j] : counts.get(i, j) + added;
            }
            value += arm.evaluate();
            if (value == Double.NEGATIVE_INFINITY) {
                break;
            }
            addDerivatives(i);
        }
        return value;
    }

    /** Xᵀ s and Xᵀ W X, block by block. The common block acts as one more logit, whose row of W is the rows' sum. */
    private void addDerivatives(int i) {
        basis.predictors(i, x);
        for (int j = 0; j < logits; j++) {
            addBlock(j, arm.score[j], arm.curvature[j]);
        }
        if (basis.start(logits) < x.length) {
            double score = 0;
            commonCurvature[logits] = 0;
            for (int j = 0; j < logits; j++) {
                double sum = 0;
                for (double each : arm.curvature[j]) {
                    sum += each;
                }
                score += arm.score[j];
                commonCurvature[j] = sum;
                commonCurvature[logits] += sum;
            }
            addBlock(logits, score, commonCurvature);
        }
    }

    private void addBlock(int block, double score, double[] curvature) {
        int from = basis.start(block);
        int to = basis.start(block + 1);
        for (int k = from; k < to; k++) {
            gradient[k] += score * x[k];
        }
        for (int other = 0; other <= block; other++) {
            if (curvature[other] == 0) {
                continue;
            }
            int first = basis.start(other);
            int end = basis.start(other + 1);
            for (int k = from; k < to; k++) {
                double weight = curvature[other] * x[k];
                int row = k * x.length;
                int last = Math.min(end, k + 1);
                for (int l = first; l < last; l++) {
                    information[row + l] += weight * x[l];
                }
            }
        }
    }
}
