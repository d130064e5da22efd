package dev.stagewise.design;

import java.util.Arrays;

/** Arrays with a number for each arm. */
final class PerArm {
    private PerArm() {}

    static double[] filled(int arms, double value) {
        double[] values = new double[arms];
        Arrays.fill(values, value);
        return values;
    }

    static double[] plus(double[] first, double[] second) {
        double[] sum = first.clone();
        for (int arm = 0; arm < sum.length; arm++) {
            sum[arm] += second[arm];
        }
        return sum;
    }

    static double sum(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value;
        }
        return sum;
    }

    static double[] pick(double[] values, int[] arms) {
        double[] picked = new double[arms.length];
        for (int k = 0; k < arms.length; k++) {
            picked[k] = values[arms[k]];
        }
        return picked;
    }

    /** The reverse of {@link #pick}. */
    static void put(double[] picked, int[] arms, double[] values) {
        for (int k = 0; k < arms.length; k++) {
            values[arms[k]] = picked[k];
        }
    }
}
