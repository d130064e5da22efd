package dev.stagewise.bench;

import java.lang.management.ManagementFactory;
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
    private static final Path TABLE = Path.of("target", "benchmarks.md");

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
            if (!(names.size() == 1 ? runHere(known.get(name), report) : runApart(name, report))) {
                failed.add(name);
            }
        }
        System.out.println("\n" + report.markdown());
        Files.writeString(TABLE, report.markdown());
        if (!failed.isEmpty()) {
            System.err.println("Failed: " + String.join(", ", failed));
        }
        System.exit(failed.isEmpty() ? 0 : 1);
    }

    private static boolean runHere(String type, Report report) {
        System.err.println("Running " + type);
        try {
            Class.forName(Benchmarks.class.getPackageName() + "." + type)
                    .asSubclass(Benchmark.class)
                    .getDeclaredConstructor()
                    .newInstance()
                    .run(report);
            return true;
        } catch (Exception | AssertionError failure) {
            failure.printStackTrace(System.err);
            return false;
        }
    }

    /** In a JVM of its own, because code that was compiled for one benchmark's inputs can be slow on another's. */
    private static boolean runApart(String name, Report report) throws Exception {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-classpath", System.getProperty("java.class.path"), Benchmarks.class.getName(), name));
        Files.writeString(TABLE, "");
        int status = new ProcessBuilder(command)
                .inheritIO()
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start()
                .waitFor();
        report.include(Files.readString(TABLE));
        return status == 0;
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
