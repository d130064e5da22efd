package dev.stagewise.design;

/** What a design maximises. */
public enum Criterion {
    /** The log determinant of the information at one value of the parameters. */
    LOCAL("local"),
    /** The log determinant of the information's mean over a prior. */
    EW("ew"),
    /** The mean over a prior of the information's log determinant. */
    BAYES("bayes");

    private final String label;

    Criterion(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }
}
