package dev.stagewise.model;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** The space that some vectors span, kept as an orthonormal basis. */
public final class Span {
    private final int dimension;
    private final List<double[]> basis = new ArrayList<>();

    Span(int dimension) {
        this.dimension = dimension;
    }

    /**
     * The span of the vectors in {@code groups} groups, such as the rows of each arm. It asks for no more groups once
     * it fills the space, and it may overwrite the vectors.
     */
    public static Span of(int dimension, double tolerance, int groups, IntFunction<List<double[]>> vectors) {
        Span span = new Span(dimension);
        // A vector that barely leaves the span gives an inexact direction, so the clear ones are taken first.
        for (double threshold = 1e-2; ; threshold = Math.max(tolerance, threshold * 1e-3)) {
            double largestLeft = 0;
            for (int visit = 0; visit < groups && !span.isFull(); visit++) {
                for (double[] vector : vectors.apply(scattered(visit, groups))) {
                    double distance = span.add(vector, threshold);
                    largestLeft = Math.max(largestLeft, distance > threshold ? 0 : distance);
                }
            }
            if (span.isFull() || largestLeft <= tolerance) {
                return span;
            }
        }
    }

    /** A permutation that reaches all parts of a grid early: the multiplier is a prime above any number of groups. */
    static int scattered(int visit, int groups) {
        return (int) (visit * 2_654_435_761L % groups);
    }

    /** Takes the vector in if its distance from the span is above the threshold. Returns that distance. */
    double add(double[] vector, double threshold) {
        if (isFull()) {
            return 0;
        }
        double distance = reduce(vector);
        if (distance > threshold) {
            distance = reduce(vector);
            for (int k = 0; k < dimension; k++) {
                vector[k] /= distance;
            }
            basis.add(vector);
        }
        return distance;
    }

    private double reduce(double[] vector) {
        for (double[] axis : basis) {
            double along = Vectors.dot(axis, vector);
            if (along != 0) {
                Vectors.add(-along, axis, vector);
            }
        }
        return Vectors.length(vector);
    }

    public int rank() {
        return basis.size();
    }

    public boolean isFull() {
        return basis.size() == dimension;
    }

    Span copy() {
        Span copy = new Span(dimension);
        copy.basis.addAll(basis);
        return copy;
    }

    /** An orthonormal basis of the directions at right angles to the span. */
    public List<double[]> complement() {
        Span whole = copy();
        // While a direction is missing, some coordinate axis is at least 1 / sqrt(dimension) away.
        for (int k = 0; k < dimension; k++) {
            double[] axis = new double[dimension];
            axis[k] = 1;
            whole.add(axis, 0.9 / Math.sqrt(dimension));
        }
        return whole.basis.subList(rank(), dimension);
    }
}
