package dev.stagewise.worker;

import java.time.Duration;
import org.jboss.logging.Logger;

/** A thread that repeats a step until it is closed. After a failure it backs off and tries again. */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Worker.class);
    private static final long FIRST_BACKOFF_MILLIS = 100;
    private static final long LONGEST_BACKOFF_MILLIS = 2_000;
    private static final long CLOSE_MILLIS = 5_000;

    /** One round of work. It waits, for a bounded time, when there is none. */
    @FunctionalInterface
    public interface Step {
        void run() throws Exception;
    }

    private final Thread thread;
    private volatile boolean closed;
    private volatile boolean working;
    private volatile long lastRound = System.nanoTime();

    /** The clean-up runs on the worker's thread, after every failure and at the end. */
    private Worker(String name, Step step, Runnable cleanUp) {
        thread = new Thread(() -> repeat(name, step, cleanUp), name);
        thread.setDaemon(true);
    }

    public static Worker start(String name, Step step) {
        return start(name, step, () -> {});
    }

    public static Worker start(String name, Step step, Runnable cleanUp) {
        Worker worker = new Worker(name, step, cleanUp);
        worker.thread.start();
        return worker;
    }

    private void repeat(String name, Step step, Runnable cleanUp) {
        long backoff = FIRST_BACKOFF_MILLIS;
        boolean failing = false;
        while (!closed) {
            try {
                step.run();
                if (failing) {
                    LOG.infof("%s works again", name);
                }
                failing = false;
                working = true;
                backoff = FIRST_BACKOFF_MILLIS;
            } catch (Exception | OutOfMemoryError e) {
                if (!closed) {
                    if (!failing) {
                        LOG.warnf("%s failed, and will keep trying: %s", name, cause(e));
                    }
                    failing = true;
                    working = false;
                    cleanUp.run();
                    pause(backoff);
                    backoff = Math.min(2 * backoff, LONGEST_BACKOFF_MILLIS);
                }
            }
            lastRound = System.nanoTime();
        }
        Thread.interrupted();
        cleanUp.run();
    }

    /** The first line of the root cause. Later lines and outer messages can quote rows, which no log may hold. */
    public static String cause(Throwable failure) {
        Throwable root = failure;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        return root.toString().lines().findFirst().orElse("");
    }

    private static void pause(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    public String name() {
        return thread.getName();
    }

    /** Whether there has been a step, and the last one succeeded. */
    public boolean working() {
        return working;
    }

    /** Whether the thread has died, or has been in one step for longer than this. */
    public boolean stalled(Duration limit) {
        return !thread.isAlive() || System.nanoTime() - lastRound > limit.toNanos();
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        try {
            thread.join(CLOSE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
