package dev.stagewise.design;

import dev.stagewise.model.Labelled;

/** What a design maximises. */
public enum Criterion implements Labelled {
    /** The log determinant of the information at one value of the parameters. */
    LOCAL,
    /** The log determinant of the information's mean over a prior. */
    EW,
    /** The mean over a prior of the information's log determinant. */
    BAYES
}
