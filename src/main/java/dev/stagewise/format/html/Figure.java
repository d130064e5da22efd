package dev.stagewise.format.html;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Charts side by side, and the table of what they show.
 *
 * @param id unique on its page
 * @param note how to read the charts
 */
public record Figure(String id, String title, String note, List<Swatch> keys, List<Panel> panels, Table table) {
    /** An entry of the legend. The style is a class of {@code charts.css}. */
    public record Swatch(String label, String style) {}

    /** Without a chart, a panel keeps the place of something still to come. */
    public record Panel(
            String title,
            String badge,
            String note,
            @Nullable Chart chart) {
        public Panel(String title, Chart chart) {
            this(title, "", "", chart);
        }
    }

    /** The first {@code labels} columns hold text, and the rest numbers. */
    public record Table(int labels, List<String> header, List<List<String>> rows) {
        private static final int MOST_CELLS_UNASKED = 600;

        /** A live page sends a long table only while its reader has it open. */
        public boolean isShort() {
            return (long) header.size() * rows.size() <= MOST_CELLS_UNASKED;
        }
    }
}
