package dev.stagewise.worker;

import java.time.Duration;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A thread that repeats a step until it is closed. After a failure it backs off and tries again. */
public final class Worker implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Worker.class);
    private static final long FIRST_BACKOFF_MILLIS = 100;
    private static final long LONGEST_BACKOFF_MILLIS = 2_000;
    private static final long CLOSE_MILLIS = 5_000;

    /** One round of work. It waits, for a bounded time, when there is none. */
    @FunctionalInterface
    public interface Step {
        /** Returns whether it did its work or saw that there was none, as opposed to waiting for a connection. */
        boolean run() throws Exception;
    }

    /** A step that makes progress whenever it does not fail, and holds nothing from one round to the next. */
    @FunctionalInterface
    public interface Chore {
        void run() throws Exception;
    }

    private final Thread thread;
    private volatile boolean closed;
    private volatile boolean working;
    private volatile long lastRound = System.nanoTime();
    private volatile long lastProgress;
    private long backoff = FIRST_BACKOFF_MILLIS;
    private @Nullable Class<?> reported;

    /** The clean-up runs on the worker's thread, after every failure and at the end. */
    private Worker(String name, Step step, Runnable cleanUp) {
        thread = new Thread(() -> repeat(step, cleanUp), name);
        thread.setDaemon(true);
    }

    public static Worker start(String name, Chore chore) {
        Step step = () -> {
            chore.run();
            return true;
        };
        return start(name, step, () -> {});
    }

    public static Worker start(String name, Step step, Runnable cleanUp) {
        Worker worker = new Worker(name, step, cleanUp);
        worker.thread.start();
        return worker;
    }

    private void repeat(Step step, Runnable cleanUp) {
        while (!closed) {
            try {
                if (step.run()) {
                    progressed();
                }
            } catch (Throwable failure) {
                if (!closed) {
                    failed(failure);
                    cleanUp.run();
                    pause();
                }
            }
            lastRound = System.nanoTime();
        }
        Thread.interrupted();
        cleanUp.run();
    }

    private void progressed() {
        if (reported != null) {
            LOG.infof("%s works again", name());
        }
        reported = null;
        backoff = FIRST_BACKOFF_MILLIS;
        lastProgress = System.nanoTime();
        working = true;
    }

    /** An outage is logged once, and again only if its cause changes. */
    private void failed(Throwable failure) {
        working = false;
        Class<?> kind = root(failure).getClass();
        if (!kind.equals(reported)) {
            LOG.warnf("%s failed, and will keep trying: %s", name(), cause(failure));
        }
        reported = kind;
    }

    private void pause() {
        try {
            Thread.sleep(backoff);
            backoff = Math.min(2 * backoff, LONGEST_BACKOFF_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** The first line of the root cause. Later lines and outer messages can quote rows, which no log may hold. */
    public static String cause(Throwable failure) {
        return root(failure).toString().lines().findFirst().orElse("");
    }

    private static Throwable root(Throwable failure) {
        Throwable cause = failure.getCause();
        return cause == null ? failure : root(cause);
    }

    public String name() {
        return thread.getName();
    }

    /** Whether it has made progress this recently, and has not failed since. */
    public boolean progressedWithin(Duration limit) {
        return working && System.nanoTime() - lastProgress <= limit.toNanos();
    }

    /** Whether the thread has died, or has been in one step for longer than this. */
    public boolean stalled(Duration limit) {
        return !thread.isAlive() || System.nanoTime() - lastRound > limit.toNanos();
    }

    /** Tells the worker to end, and does not wait for it. */
    public void abandon() {
        closed = true;
        thread.interrupt();
    }

    @Override
    public void close() {
        abandon();
        try {
            thread.join(CLOSE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
