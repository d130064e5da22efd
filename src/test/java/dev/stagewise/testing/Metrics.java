package dev.stagewise.testing;

import java.util.Arrays;
import java.util.List;

/** One scrape of an instance's metrics. */
public record Metrics(List<String> lines) {
    public static Metrics of(Api api) {
        return new Metrics(api.get("/q/metrics").expect(200).body().lines().toList());
    }

    /** The sum of the series with this name that have all the labels, such as {@code result="accepted"}. */
    public double sum(String name, String... labels) {
        return lines.stream()
                .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
                .filter(line -> Arrays.stream(labels).allMatch(line::contains))
                .map(line -> Double.valueOf(line.substring(line.lastIndexOf(' '))))
                .reduce(Double::sum)
                .orElseThrow(() -> new AssertionError("There is no metric " + name + " " + Arrays.toString(labels)));
    }
}
