package dev.stagewise.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The table of measurements. */
final class Report {
    private final List<String> rows = new ArrayList<>();

    /** Our time beside another's, in seconds, where we aim to be {@code target} times as fast. */
    void faster(String work, double ours, String rival, double theirs, double target) {
        double ratio = theirs / ours;
        row(
                work,
                time(ours),
                rival + ": " + time(theirs),
                number(ratio) + "× as fast",
                number(target) + "×",
                ratio >= target);
    }

    /** Our time beside a yardstick's, in seconds, where we aim to take at most {@code limit} times as long. */
    void within(String work, double ours, String yardstick, double theirs, double limit) {
        double ratio = ours / theirs;
        row(
                work,
                time(ours),
                yardstick + ": " + time(theirs),
                number(ratio) + "× the time",
                "at most " + number(limit) + "×",
                ratio <= limit);
    }

    /** Any other measurement, as it is to be printed. */
    void row(String work, String ours, String beside, String ratio, String target, boolean met) {
        add(work, ours, beside, ratio, target, met ? "yes" : "no");
    }

    /** A measurement that has no target. */
    void figure(String work, String ours) {
        add(work, ours, "", "", "", "");
    }

    /** Takes over the rows of another report's {@link #markdown}. */
    void include(String markdown) {
        markdown.lines().skip(2).filter(line -> line.startsWith("|")).forEach(line -> rows.add(line + "\n"));
    }

    String markdown() {
        return "| work | ours | beside | ratio | target | met |\n|---|---|---|---|---|---|\n" + String.join("", rows)
                + "\nJava " + Runtime.version() + " on " + System.getProperty("os.name") + " "
                + System.getProperty("os.arch") + ", " + Runtime.getRuntime().availableProcessors() + " processors.\n";
    }

    static String time(double seconds) {
        if (seconds >= 1) {
            return number(seconds) + " s";
        }
        return seconds >= 1e-3 ? number(seconds * 1e3) + " ms" : number(seconds * 1e6) + " µs";
    }

    /** To three significant digits. */
    static String number(double value) {
        return new DecimalFormat("#,##0.#####", DecimalFormatSymbols.getInstance(Locale.ROOT))
                .format(BigDecimal.valueOf(value).round(new MathContext(3)));
    }

    private void add(String... cells) {
        String row = "| " + String.join(" | ", cells) + " |\n";
        System.err.print(row);
        rows.add(row);
    }
}
