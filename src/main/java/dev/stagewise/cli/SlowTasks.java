package dev.stagewise.cli;

import dev.stagewise.design.Progress;
import java.io.PrintWriter;
import java.time.Duration;

/** Says every two seconds how far the work has come. A quick run says nothing. */
final class SlowTasks implements Progress {
    private static final long INTERVAL = Duration.ofSeconds(2).toNanos();

    private final PrintWriter out;
    private long last = System.nanoTime();

    SlowTasks(PrintWriter out) {
        this.out = out;
    }

    @Override
    public void report(String task, double share) {
        if (System.nanoTime() - last >= INTERVAL) {
            out.println(task + ": " + Table.percent(Math.floor(share * 1e3) / 1e3, 1));
            out.flush();
            last = System.nanoTime();
        }
    }
}
