package dev.stagewise.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A value for each of a model's parameters, in the user's units: β₁, …, β_{J−1}, then ζ. */
public final class Parameters {
    private final double[] values;

    private Parameters(double[] values) {
        this.values = values;
    }

    public static Parameters of(double... values) {
        for (double value : values) {
            if (!Double.isFinite(value)) {
                throw new BadInputException("a parameter must be a finite number, not " + value);
            }
        }
        return new Parameters(values.clone());
    }

    public int size() {
        return values.length;
    }

    public double get(int index) {
        return values[index];
    }

    public double[] toArray() {
        return values.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Parameters that && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        return Arrays.toString(values);
    }
}
