package dev.stagewise.simulation;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The mean of values that are never negative, with their percentiles to within 0.1%, in bounded memory. */
public final class Spread extends Mean {
    /** A bin holds the doubles that share their exponent and first ten bits. */
    private static final int DROPPED_BITS = 42;

    private final Map<Integer, int[]> bins = new HashMap<>();
    private double least = Double.POSITIVE_INFINITY;
    private double most;

    Spread() {}

    @Override
    void add(double value) {
        super.add(value);
        least = Math.min(least, value);
        most = Math.max(most, value);
        bins.computeIfAbsent((int) (Double.doubleToLongBits(value) >> DROPPED_BITS), bin -> new int[1])[0]++;
    }

    /** From the minimum to the maximum: 101 values. */
    public double[] percentiles() {
        double[] percentiles = new double[101];
        int next = 0;
        long seen = 0;
        for (Map.Entry<Integer, int[]> bin : new TreeMap<>(bins).entrySet()) {
            seen += bin.getValue()[0];
            for (; next <= 100 && next * count() <= 100 * seen; next++) {
                percentiles[next] = Math.max(least, Double.longBitsToDouble((long) bin.getKey() << DROPPED_BITS));
            }
        }
        percentiles[100] = most;
        return percentiles;
    }
}
