package dev.stagewise.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Runs all the benchmarks, or those named, and prints one Markdown table. A missed target is reported; only a wrong
 * answer fails the run.
 */
public final class Benchmarks {
    private static final String SUFFIX = "Benchmark.class";

    private Benchmarks() {}

    public static void main(String[] args) throws Exception {
        Map<String, String> known = find();
        String wanted = String.join(",", args);
        List<String> names =
                wanted.isBlank() || wanted.equals("all") ? List.copyOf(known.keySet()) : List.of(wanted.split(",", -1));
        if (!known.keySet().containsAll(names)) {
            System.err.println("The benchmarks are " + String.join(", ", known.keySet()) + ", not " + wanted + ".");
            System.exit(2);
        }
        Report report = new Report();
        List<String> failed = new ArrayList<>();
        for (String name : names) {
            System.err.println("Running " + name);
            try {
                Class.forName(Benchmarks.class.getPackageName() + "." + known.get(name))
                        .asSubclass(Benchmark.class)
                        .getDeclaredConstructor()
                        .newInstance()
                        .run(report);
            } catch (Exception | AssertionError failure) {
                failure.printStackTrace(System.err);
                failed.add(name);
            }
        }
        System.out.println("\n" + report.markdown());
        Files.writeString(Path.of("target", "benchmarks.md"), report.markdown());
        if (!failed.isEmpty()) {
            System.err.println("Failed: " + String.join(", ", failed));
        }
        System.exit(failed.isEmpty() ? 0 : 1);
    }

    /** From each benchmark's name to its class's. */
    private static Map<String, String> find() throws Exception {
        Map<String, String> found = new TreeMap<>();
        Path folder = Path.of(Benchmarks.class.getResource(SUFFIX).toURI()).getParent();
        try (Stream<Path> files = Files.list(folder)) {
            files.map(file -> file.getFileName().toString())
                    .filter(file -> file.endsWith(SUFFIX) && !file.equals(SUFFIX))
                    .map(file -> file.substring(0, file.length() - SUFFIX.length()))
                    .forEach(stem -> found.put(stem.toLowerCase(Locale.ROOT), stem + "Benchmark"));
        }
        return found;
    }
}
