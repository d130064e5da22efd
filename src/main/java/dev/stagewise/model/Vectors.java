package dev.stagewise.model;

/** Arithmetic on plain arrays, for vectors too short to be worth a matrix. */
public final class Vectors {
    private Vectors() {}

    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int k = 0; k < a.length; k++) {
            sum += a[k] * b[k];
        }
        return sum;
    }

    public static double length(double[] vector) {
        return Math.sqrt(dot(vector, vector));
    }

    /** Adds a multiple of one vector to the start of another. */
    public static void add(double times, double[] what, double[] to) {
        for (int k = 0; k < what.length; k++) {
            to[k] += times * what[k];
        }
    }
}
