package dev.stagewise.bench;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Times a piece of work once it is warm. */
final class Stopwatch {
    /** This thread's processor time, which other load on the machine disturbs least. For work on one thread. */
    static final Stopwatch PROCESSOR = new Stopwatch(ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime);

    /** For work that waits, or that uses other threads. */
    static final Stopwatch WALL = new Stopwatch(System::nanoTime);

    private static final int BATCHES = 9;
    private static final int MAX_WARM_UPS = 6;

    /** Holds each result, so that the compiler cannot drop the work. */
    static volatile Object sink;

    private final LongSupplier clock;

    private Stopwatch(LongSupplier clock) {
        this.clock = clock;
    }

    long nanoseconds() {
        return clock.getAsLong();
    }

    /** Seconds for one run, cold or warm as it may be. */
    double once(Supplier<?> work) {
        return batch(work, 1);
    }

    /**
     * Seconds for one run: the median of nine batches that together take about {@code seconds}. Spells of that length
     * come first, until one goes by in which the compiler is all but idle.
     */
    double median(double seconds, Supplier<?> work) {
        double each = once(work);
        for (int spell = 0; spell < MAX_WARM_UPS; spell++) {
            long compiling = ManagementFactory.getCompilationMXBean().getTotalCompilationTime();
            for (int part = 0; part < 3; part++) {
                each = batch(work, runs(seconds / 3, each));
            }
            if (ManagementFactory.getCompilationMXBean().getTotalCompilationTime() - compiling < 50 * seconds) {
                break;
            }
        }
        double[] times = new double[BATCHES];
        int runs = runs(seconds / BATCHES, each);
        Arrays.setAll(times, batch -> batch(work, runs));
        return median(times);
    }

    static double median(double[] values) {
        return Arrays.stream(values).sorted().toArray()[values.length / 2];
    }

    private static int runs(double seconds, double each) {
        return (int) Math.max(1, seconds / Math.max(each, 1e-8));
    }

    private double batch(Supplier<?> work, int runs) {
        long start = nanoseconds();
        for (int run = 0; run < runs; run++) {
            sink = work.get();
        }
        return (nanoseconds() - start) * 1e-9 / runs;
    }
}
