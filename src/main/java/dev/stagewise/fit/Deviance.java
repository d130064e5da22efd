package dev.stagewise.fit;

import dev.stagewise.model.Counts;

/** Twice the log-likelihood that a fit gives up against the arms' own observed proportions. */
public record Deviance(double value, int degreesOfFreedom) {
    public static Deviance of(Estimate estimate, Counts counts) {
        double saturated = Estimator.logCoefficients(counts);
        for (int arm = 0; arm < counts.arms(); arm++) {
            for (int category = 0; category < counts.categories(); category++) {
                double count = counts.get(arm, category);
                saturated += count == 0 ? 0 : count * Math.log(count / counts.units(arm));
            }
        }
        int proportions = estimate.armsWithData() * (counts.categories() - 1);
        return new Deviance(
                Math.max(0, 2 * (saturated - estimate.logLikelihood())),
                Math.max(0, proportions - estimate.parameters().size()));
    }
}
