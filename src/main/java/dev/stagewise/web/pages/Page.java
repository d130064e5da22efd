package dev.stagewise.web.pages;

import dev.stagewise.store.Numbered;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One page of a list that runs newest first.
 *
 * @param older the number that the next page starts before, or 0 if this is the last
 */
public record Page<T>(List<T> lines, boolean newest, long older) {
    private static final int LINES = 50;

    /** The source gives the rows before a number, up to a limit. */
    static <V, T> Page<T> of(
            Pages pages, BiFunction<Long, Integer, List<Numbered<V>>> source, Function<Numbered<V>, T> line) {
        long before = pages.number("before", Long.MAX_VALUE, Long.MAX_VALUE);
        List<Numbered<V>> rows = source.apply(before, LINES + 1);
        return new Page<>(
                rows.stream().limit(LINES).map(line).toList(),
                before == Long.MAX_VALUE,
                rows.size() > LINES ? rows.get(LINES - 1).number() : 0);
    }
}
