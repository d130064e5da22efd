package dev.stagewise.protocol;

import java.util.List;

/** How a stage's units are shared among the arms. */
public sealed interface Rule {
    /** As in the optimal design for all the units that are left. */
    record Optimal() implements Rule {}

    /** Equally. */
    record Uniform() implements Rule {}

    /** In proportion to an unmodifiable list of a weight per arm. It is not copied, because it may be sparse. */
    record Weighted(List<Double> weights) implements Rule {}
}
