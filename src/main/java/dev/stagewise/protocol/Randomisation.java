package dev.stagewise.protocol;

import org.jspecify.annotations.Nullable;

/**
 * How units get their places.
 *
 * @param bySite whether each site draws its own blocks
 * @param seed for rehearsals and replays; a real trial has none here, and gets a secret one
 */
public record Randomisation(boolean bySite, @Nullable String seed) {
    /** Leaves out the seed, which no log may show. */
    @Override
    public String toString() {
        return "Randomisation[bySite=" + bySite + ", seeded=" + (seed != null) + "]";
    }
}
