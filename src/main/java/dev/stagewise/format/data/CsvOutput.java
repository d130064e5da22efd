package dev.stagewise.format.data;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.stagewise.protocol.Spelling;
import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes CSV in which text stays text. An apostrophe goes before a value that a spreadsheet would run as a formula or
 * that a reader would trim, and our own reader takes it off again.
 */
public final class CsvOutput implements Closeable, Flushable {
    private static final Pattern NEGATIVE = Pattern.compile("-(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");
    private static final Pattern TEXT_FORMULA = Pattern.compile("=\"[^\"]*+\"");
    private static final String FORMULA_STARTS = "=+-@＝＋－＠";

    private final CsvWriter csv;

    public CsvOutput(Writer out) {
        csv = CsvWriter.builder()
                .quoteStrategy(new QuoteStrategy() {
                    /** A spreadsheet in another locale splits at these, and would start a cell after them. */
                    @Override
                    public boolean quoteValue(int line, int column, String value) {
                        return value.contains(";") || value.contains("\t");
                    }
                })
                .build(out);
    }

    /** A null is an empty cell. */
    public void row(List<? extends @Nullable String> values) {
        csv.writeRecord(values.stream()
                .map(value -> value == null ? "" : needsGuard(value) ? "'" + value : value)
                .toList());
    }

    @Override
    public void flush() throws IOException {
        csv.flush();
    }

    @Override
    public void close() throws IOException {
        csv.close();
    }

    /** What a cell stands for: without our guard, or else without Excel's {@code ="007"} and the spaces round it. */
    static String original(String cell) {
        if (cell.startsWith("'") && needsGuard(cell.substring(1))) {
            return cell.substring(1);
        }
        boolean wrapped = cell.startsWith("=") && TEXT_FORMULA.matcher(cell).matches();
        return Spelling.trim(wrapped ? cell.substring(2, cell.length() - 1) : cell);
    }

    /** It looks past apostrophes, so that a value which only looks guarded comes back whole too. */
    private static boolean needsGuard(String value) {
        int start = 0;
        while (start < value.length() && value.charAt(start) == '\'') {
            start++;
        }
        String rest = value.substring(start);
        return !Spelling.trim(rest).equals(rest)
                || (!rest.isEmpty()
                        && FORMULA_STARTS.indexOf(rest.charAt(0)) >= 0
                        && !NEGATIVE.matcher(value).matches());
    }
}
