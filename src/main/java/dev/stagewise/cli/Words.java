package dev.stagewise.cli;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;

/** Numbers and lists as they stand in a sentence. */
final class Words {
    private static final int MOST_LISTED = 12;

    private Words() {}

    /** Such as "1 arm" or "3,500 units". */
    static String count(long number, String thing) {
        return String.format(Locale.ROOT, "%,d %s%s", number, thing, number == 1 ? "" : "s");
    }

    /** To seven significant digits at most. */
    static String number(double value) {
        return BigDecimal.valueOf(value)
                .round(MathContext.DECIMAL32)
                .stripTrailingZeros()
                .toPlainString();
    }

    /** The first few. */
    static String list(List<String> names) {
        String listed = String.join("; ", names.subList(0, Math.min(MOST_LISTED, names.size())));
        return names.size() > MOST_LISTED ? listed + "; and " + count(names.size() - MOST_LISTED, "other") : listed;
    }
}
