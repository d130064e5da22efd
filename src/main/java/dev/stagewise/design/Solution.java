package dev.stagewise.design;

/** A feasible design of a {@link Problem}, its log determinant, and a proven limit on that of its rivals. */
final class Solution {
    final double[] x;
    final double value;
    final double limit;

    Solution(double[] x, double value, double limit) {
        this.x = x;
        this.value = value;
        this.limit = limit;
    }

    boolean isSingular() {
        return value == Double.NEGATIVE_INFINITY;
    }

    boolean isProven() {
        return !isSingular() && limit <= value + Problem.TIE;
    }
}
