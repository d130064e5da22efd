package dev.stagewise.fit;

import dev.stagewise.fit.Estimate.Reason;
import dev.stagewise.model.Counts;
import dev.stagewise.model.Link;
import dev.stagewise.model.Model;
import dev.stagewise.model.Parameters;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Classifies a table by another road than the estimator's. It adds ε to every cell and watches the maximum as ε falls:
 * logits that close in on each other are a boundary, and parameters that keep moving are a separation. The likelihood is
 * the textbook's, in the user's units, differentiated automatically.
 */
final class VanishingCounts {
    private final Model model;
    private final Counts counts;
    private final int size;
    private final int logits;
    /** By arm, logit and parameter. */
    private final double[][][] x;

    private double[] theta;

    VanishingCounts(Model model, Counts counts) {
        this.model = model;
        this.counts = counts;
        size = model.parameters();
        logits = model.categories() - 1;
        x = new double[counts.arms()][logits][size];
        theta = new double[size];
        for (int k = 0, intercepts = 0; k < size; k++) {
            double[] unit = new double[size];
            unit[k] = 1;
            for (int arm = 0; arm < counts.arms(); arm++) {
                double[] eta = model.logits(Parameters.of(unit), arm);
                for (int j = 0; j < logits; j++) {
                    x[arm][j][k] = eta[j];
                }
            }
            theta[k] = model.isIntercept(k) ? intercepts++ - 1 : 0;
        }
    }

    /** The maximum at the smallest ε that {@link #reason} tried. */
    double[] limit() {
        return theta;
    }

    @Nullable
    Reason reason() {
        double[] singular = SingularOps_DDRM.singularValues(curvature(likelihood(theta, 0)));
        if (singular[size - 1] < 1e-11) {
            return Reason.UNIDENTIFIED;
        }
        follow(1, 1e-7);
        double[] before = theta;
        double gapBefore = smallestGap();
        follow(1e-8, 1e-9);
        if (model.link() == Link.CUMULATIVE && smallestGap() < gapBefore / 5) {
            return Reason.BOUNDARY;
        }
        for (int k = 0; k < size; k++) {
            if (Math.abs(theta[k] - before[k]) > 0.2) {
                return Reason.SEPARATION;
            }
        }
        return null;
    }

    private double smallestGap() {
        double smallest = Double.MAX_VALUE;
        for (int arm = 0; arm < counts.arms(); arm++) {
            double[] eta = model.logits(Parameters.of(theta), arm);
            for (int j = 1; j < logits; j++) {
                smallest = Math.min(smallest, eta[j] - eta[j - 1]);
            }
        }
        return smallest;
    }

    private void follow(double from, double to) {
        for (double added = from; added > to / 2; added /= 10) {
            for (int steps = 0; steps < 60 && step(added) > 1e-4 * added; steps++) {}
        }
    }

    private double step(double added) {
        Jet here = likelihood(theta, added);
        DMatrixRMaj gradient = DMatrixRMaj.wrap(size, 1, here.first);
        DMatrixRMaj step = new DMatrixRMaj(size, 1);
        CommonOps_DDRM.solve(curvature(here), gradient, step);
        for (double length = 1; length > 1e-12; length /= 2) {
            double[] trial = theta.clone();
            for (int k = 0; k < size; k++) {
                trial[k] += length * step.get(k);
            }
            double value = likelihood(trial, added).value;
            if (Double.isFinite(value) && value >= here.value - 1e-12) {
                theta = trial;
                return CommonOps_DDRM.dot(gradient, step);
            }
        }
        return 0;
    }

    private DMatrixRMaj curvature(Jet jet) {
        return DMatrixRMaj.wrap(
                size, size, Arrays.stream(jet.second).map(value -> -value).toArray());
    }

    private Jet likelihood(double[] at, double added) {
        Jet sum = new Jet(size);
        for (int arm = 0; arm < counts.arms(); arm++) {
            Jet[] eta = new Jet[logits];
            for (int j = 0; j < logits; j++) {
                eta[j] = new Jet(size);
                for (int k = 0; k < size; k++) {
                    eta[j].value += x[arm][j][k] * at[k];
                    eta[j].first[k] = x[arm][j][k];
                }
            }
            Jet[] logs = logProbabilities(eta);
            for (int j = 0; j <= logits; j++) {
                sum = sum.plus(counts.get(arm, j) + added, logs[j]);
            }
        }
        return sum;
    }

    private Jet[] logProbabilities(Jet[] eta) {
        Jet zero = new Jet(size);
        Jet[] logs = new Jet[logits + 1];
        logs[logits] = zero;
        // Each link gives the probabilities up to a common factor, working back from the last category.
        Jet later = zero;
        for (int j = logits - 1; j >= 0; j--) {
            logs[j] = switch (model.link()) {
                case BASELINE_CATEGORY -> eta[j];
                case ADJACENT_CATEGORIES -> logs[j + 1].plus(1, eta[j]);
                case CONTINUATION_RATIO -> later.plus(1, eta[j]);
                case CUMULATIVE -> {
                    Jet own = j == 0 ? eta[j] : eta[j].logSum(-1, eta[j - 1]).plus(-1, zero.logSum(1, eta[j - 1]));
                    yield own.plus(-1, zero.logSum(1, eta[j])).plus(1, zero.logSum(1, eta[logits - 1]));
                }
            };
            later = later.logSum(1, logs[j]);
        }
        Jet total = later;
        return Arrays.stream(logs).map(log -> log.plus(-1, total)).toArray(Jet[]::new);
    }

    /** A number with its first and second derivatives. */
    private static final class Jet {
        double value;
        final double[] first;
        final double[] second;

        Jet(int size) {
            first = new double[size];
            second = new double[size * size];
        }

        Jet plus(double times, Jet other) {
            Jet sum = new Jet(first.length);
            sum.value = value + times * other.value;
            for (int k = 0; k < first.length; k++) {
                sum.first[k] = first[k] + times * other.first[k];
            }
            for (int k = 0; k < second.length; k++) {
                sum.second[k] = second[k] + times * other.second[k];
            }
            return sum;
        }

        /** log(exp(this) + sign · exp(other)). */
        Jet logSum(int sign, Jet other) {
            if (sign > 0 && other.value > value) {
                return other.logSum(sign, this);
            }
            Jet difference = other.plus(-1, this);
            double ratio = sign * Math.exp(difference.value);
            double onePlus = sign > 0 ? 1 + ratio : -Math.expm1(difference.value);
            Jet sum = plus(ratio / onePlus, difference);
            sum.value = value + Math.log(onePlus);
            for (int k = 0; k < first.length; k++) {
                for (int l = 0; l < first.length; l++) {
                    sum.second[k * first.length + l] +=
                            ratio / (onePlus * onePlus) * difference.first[k] * difference.first[l];
                }
            }
            return sum;
        }
    }
}
