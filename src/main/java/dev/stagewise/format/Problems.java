package dev.stagewise.format;

import dev.stagewise.model.BadInputException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects what is wrong with a file, so that its author hears of everything at once. */
public final class Problems {
    private static final int MOST_SHOWN = 50;

    private final Set<String> found = new LinkedHashSet<>();

    /** What the step gives, or null if it is refused. */
    public <T> @Nullable T attempt(Supplier<T> step) {
        try {
            return step.get();
        } catch (BadInputException refusal) {
            add(refusal);
            return null;
        }
    }

    /** What the step gives, or the stand-in if it is refused. */
    public <T> T attempt(Supplier<T> step, T standIn) {
        T value = attempt(step);
        return value == null ? standIn : value;
    }

    public void check(Runnable step) {
        try {
            step.run();
        } catch (BadInputException refusal) {
            add(refusal);
        }
    }

    /** Once there are more problems than anyone would read, it throws them, to end the search. */
    public void add(BadInputException refusal) {
        for (String problem : refusal.problems()) {
            if (found.size() >= MOST_SHOWN && !found.contains(problem)) {
                List<String> shown = new ArrayList<>(found);
                shown.add("There are more problems than these " + MOST_SHOWN + ".");
                throw new BadInputException(shown);
            }
            found.add(problem);
        }
    }

    public void throwIfAny() {
        if (!found.isEmpty()) {
            throw new BadInputException(List.copyOf(found));
        }
    }
}
