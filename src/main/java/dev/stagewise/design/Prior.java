package dev.stagewise.design;

import dev.stagewise.model.Labelled;
import dev.stagewise.model.Parameters;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What EW and Bayesian designs average over.
 *
 * @param stated the prior before there are data
 * @param fromData how the prior is made once there are data
 */
public record Prior(@Nullable Stated stated, FromData fromData, int draws, long seed) {
    /** The prior of a protocol that says nothing about it. */
    public static final Prior DEFAULT = new Prior(null, FromData.NORMAL, 1000, 1);

    public enum FromData implements Labelled {
        /** Normal about the estimate, with its covariance. */
        NORMAL,
        /** Refits of the outcomes, resampled within each arm. */
        BOOTSTRAP
    }

    public sealed interface Stated {
        record Samples(List<Parameters> samples) implements Stated {
            public Samples {
                samples = List.copyOf(samples);
            }
        }

        record Normal(Parameters mean, List<List<Double>> covariance) implements Stated {
            public Normal {
                covariance = covariance.stream().<List<Double>>map(List::copyOf).toList();
            }
        }

        record Uniform(Parameters lower, Parameters upper) implements Stated {}
    }
}
