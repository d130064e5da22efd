package dev.stagewise.fit;

import dev.stagewise.fit.Estimate.Reason;
import dev.stagewise.model.Basis;
import dev.stagewise.model.Counts;
import dev.stagewise.model.Link;
import dev.stagewise.model.Model;
import dev.stagewise.model.Parameters;
import dev.stagewise.model.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.gamma.LogGamma;
import org.jspecify.annotations.Nullable;

/**
 * The estimation rule. It gives the maximum-likelihood estimate when that exists, is unique and has valid probabilities
 * at every arm. Otherwise it adds p / (mJ) to every cell and fits that, so that a trial always gets its next stage.
 */
public final class Estimator {
    /** Newton's method places a logit to about 1e-10, so fitted logits that are closer than this meet. */
    private static final double MEETING = 1e-8;
    /** A standard error above a million logits comes from a likelihood that is constant to working precision. */
    private static final double LARGEST_VARIANCE = 1e12;

    private static final double[] LOG_FACTORIALS = new double[1024];

    static {
        Arrays.setAll(LOG_FACTORIALS, n -> LogGamma.value(n + 1.0));
    }

    private final Model model;
    private final Basis basis;
    private final Counts counts;
    private final Likelihood likelihood;
    private final Newton newton;

    private Estimator(Model model, Counts counts) {
        this.model = model;
        this.counts = counts;
        basis = model.basis();
        likelihood = new Likelihood(model, counts);
        newton = new Newton(likelihood);
    }

    /** A finite estimate with valid probabilities, for any counts. Refuses a model that its arms do not identify. */
    public static Estimate fit(Model model, Counts counts) {
        if (counts.arms() != model.arms().size() || counts.categories() != model.categories()) {
            throw new IllegalArgumentException(
                    "Counts of " + counts.arms() + " arms and " + counts.categories() + " categories for " + model);
        }
        model.requireIdentified();
        return new Estimator(model, counts).fit();
    }

    private Estimate fit() {
        Recession recession = new Recession(model, counts);
        if (recession.isFlat()) {
            return regularised(Reason.UNIDENTIFIED);
        }
        boolean ordered = model.link() == Link.CUMULATIVE && model.categories() > 2;
        double[] inner = pooled(0.5);
        if (recession.isSeparated()) {
            if (ordered) {
                newton.approachLimit(inner);
            }
            boolean inside = !ordered || recession.separatesInside(inner, 10 * MEETING);
            return regularised(inside ? Reason.SEPARATION : Reason.BOUNDARY);
        }
        boolean settled = newton.maximiseFromRegression(inner);
        if (ordered && logitsMeet(inner)) {
            return regularised(Reason.BOUNDARY);
        }
        double[][] root = covarianceRoot(inner, 0);
        double variance = 0;
        for (double[] row : root) {
            variance += Vectors.dot(row, row);
        }
        return settled && variance < LARGEST_VARIANCE ? estimate(inner, root, null) : regularised(Reason.UNIDENTIFIED);
    }

    private Estimate regularised(Reason reason) {
        double cells = (double) counts.arms() * counts.categories();
        double added = model.parameters() / cells;
        double[] inner = pooled(added * counts.arms());
        if (model.link() == Link.CUMULATIVE) {
            // The added counts are all that keeps the logits apart. When they are tiny beside the real ones, Newton's
            // method runs into the boundary and crawls along it, so they are lowered by stages.
            for (double more = counts.units() / cells / 100; more > 3 * added; more /= 10) {
                newton.maximise(inner, more);
            }
        }
        newton.maximise(inner, added);
        return estimate(inner, covarianceRoot(inner, added), reason);
    }

    /** The parameters that give every arm the pooled proportions, which is inside the domain for any link. */
    private double[] pooled(double added) {
        ArmLikelihood pool = new ArmLikelihood(model.link(), model.categories());
        for (int j = 0; j < model.categories(); j++) {
            pool.counts[j] = added;
            for (int arm = 0; arm < counts.arms(); arm++) {
                pool.counts[j] += counts.get(arm, j);
            }
        }
        pool.saturate();
        double[] inner = new double[model.parameters()];
        for (int j = 0; j < pool.eta.length; j++) {
            inner[basis.start(j)] = pool.eta[j];
        }
        return inner;
    }

    /** Only an empty cell can do this: a count keeps its two logits apart. */
    private boolean logitsMeet(double[] inner) {
        double[] eta = new double[model.categories() - 1];
        for (int arm = 0; arm < counts.arms(); arm++) {
            basis.logits(inner, arm, eta);
            for (int j = 1; j < eta.length; j++) {
                if (counts.get(arm, j) == 0 && eta[j] - eta[j - 1] <= MEETING) {
                    return true;
                }
            }
        }
        return false;
    }

    private double[][] covarianceRoot(double[] inner, double added) {
        likelihood.expect(inner, added);
        return newton.covarianceRoot();
    }

    private Estimate estimate(double[] inner, double[][] innerRoot, @Nullable Reason reason) {
        int size = inner.length;
        double[][] covariance = new double[size][size];
        for (double[] innerRow : innerRoot) {
            double[] row = basis.toUser(innerRow);
            for (int k = 0; k < size; k++) {
                Vectors.add(row[k], row, covariance[k]);
            }
        }
        List<List<Double>> rows = new ArrayList<>(size);
        for (double[] row : covariance) {
            Double[] boxed = new Double[size];
            Arrays.setAll(boxed, k -> row[k]);
            rows.add(List.of(boxed));
        }
        int armsWithData = 0;
        for (int arm = 0; arm < counts.arms(); arm++) {
            armsWithData += counts.units(arm) > 0 ? 1 : 0;
        }
        double logLikelihood =
                (reason == null ? newton.maximum() : likelihood.evaluate(inner, 0)) + logCoefficients(counts);
        return new Estimate(
                Parameters.of(basis.toUser(inner)), rows, reason, logLikelihood, counts.units(), armsWithData);
    }

    /** The log of the product of the arms' multinomial coefficients. */
    static double logCoefficients(Counts counts) {
        double sum = 0;
        for (int arm = 0; arm < counts.arms(); arm++) {
            sum += logFactorial(counts.units(arm));
            for (int j = 0; j < counts.categories(); j++) {
                sum -= logFactorial(counts.get(arm, j));
            }
        }
        return sum;
    }

    private static double logFactorial(int n) {
        return n < LOG_FACTORIALS.length ? LOG_FACTORIALS[n] : LogGamma.value(n + 1.0);
    }
}
