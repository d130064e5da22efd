package dev.stagewise.protocol;

import dev.stagewise.model.Labelled;

/** What happens to a unit that enrols between stages. */
public enum Meanwhile implements Labelled {
    /** It queues until the next stage opens. */
    WAIT,
    /** It is assigned at once, in the last stage's proportions. */
    CONTINUE
}
