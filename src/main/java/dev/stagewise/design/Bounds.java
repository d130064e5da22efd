package dev.stagewise.design;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The fewest and the most units that each arm may have over a whole trial. */
public final class Bounds {
    /** The {@code max} of an arm that has none. */
    public static final int NO_MAX = Integer.MAX_VALUE;

    private final int[] min;
    private final int[] max;

    private Bounds(int[] min, int[] max) {
        this.min = min;
        this.max = max;
    }

    public static Bounds of(int[] min, int[] max) {
        if (min.length != max.length) {
            throw new IllegalArgumentException("Every arm needs both bounds");
        }
        for (int arm = 0; arm < min.length; arm++) {
            if (min[arm] < 0 || min[arm] > max[arm]) {
                throw new IllegalArgumentException("Arm " + arm + " is bounded by " + min[arm] + " and " + max[arm]);
            }
        }
        return new Bounds(min.clone(), max.clone());
    }

    public static Bounds none(int arms) {
        int[] max = new int[arms];
        Arrays.fill(max, NO_MAX);
        return new Bounds(new int[arms], max);
    }

    public int arms() {
        return min.length;
    }

    public int min(int arm) {
        return min[arm];
    }

    public int max(int arm) {
        return max[arm];
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bounds bounds && Arrays.equals(min, bounds.min) && Arrays.equals(max, bounds.max);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(min) + Arrays.hashCode(max);
    }

    @Override
    public String toString() {
        return "from " + Arrays.toString(min) + " to " + Arrays.toString(max);
    }
}
