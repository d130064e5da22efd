package dev.stagewise.faults;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Whatever went wrong in a run, on any of its threads. */
final class Findings {
    private static final int KEPT = 40;

    private final Set<String> found = new LinkedHashSet<>();

    @SuppressWarnings("AnnotateFormatMethod")
    synchronized void require(boolean condition, String otherwise, Object... arguments) {
        if (!condition && found.size() < KEPT) {
            found.add(String.format(Locale.ROOT, otherwise, arguments));
        }
    }

    /** The same work, with its failure as a finding. */
    Runnable watched(Runnable work) {
        return () -> {
            try {
                work.run();
            } catch (RuntimeException | AssertionError e) {
                require(Thread.currentThread().isInterrupted(), "%s", e);
            }
        };
    }

    synchronized List<String> all() {
        return List.copyOf(found);
    }
}
