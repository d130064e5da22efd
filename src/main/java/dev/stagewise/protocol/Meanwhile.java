package dev.stagewise.protocol;

import java.util.Locale;

/** What happens to a unit that enrols between stages. */
public enum Meanwhile {
    /** It queues until the next stage opens. */
    WAIT,
    /** It is assigned at once, in the last stage's proportions. */
    CONTINUE;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
