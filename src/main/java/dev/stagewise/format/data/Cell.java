package dev.stagewise.format.data;

import java.util.Locale;
import java.util.Set;

/** A cell of a table, without the spaces round it. */
record Cell(String text, Kind kind) {
    static final Cell EMPTY = new Cell("", Kind.PLAIN);

    private static final Set<String> MISSING = Set.of("", "na", "n/a", "#n/a", "<na>", "nan", "null", ".");

    enum Kind {
        PLAIN,
        QUOTED,
        /** A workbook's number, whose text has a decimal point whatever its author's locale. */
        NUMBER
    }

    boolean isEmpty() {
        return text.isEmpty();
    }

    /** Such as {@code #REF!}. */
    boolean isSpreadsheetError() {
        return text.startsWith("#") && (text.endsWith("!") || text.endsWith("?"));
    }

    /** Empty, or what some program writes for a missing value. */
    boolean isMissing() {
        return text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT));
    }
}
