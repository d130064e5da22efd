package dev.stagewise.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stagewise.format.LimitsTest;
import dev.stagewise.testing.Rehearsal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.provider.Arguments;

/** Whole commands through the launcher, from a cold start, in a 256 MB heap. */
final class CommandsBenchmark implements Benchmark {
    @Override
    public void run(Report report) throws IOException, InterruptedException {
        double[] fits = new double[9];
        for (int i = 0; i < fits.length; i++) {
            fits[i] = seconds("dose[4]", "fit", "simulations/trauma.yaml", "simulations/data/trauma.csv");
        }
        double fit = Stopwatch.median(fits);
        report.row("`stagewise fit` from a cold start", Report.time(fit), "", "", "under 1 s", fit < 1);

        List<Arguments> protocols =
                new ArrayList<>(LimitsTest.protocolsPastALimit().toList());
        // The dearest refusal: nearly 2 MB of YAML, all read before its fault shows.
        protocols.add(Arguments.of(
                "limit of 1,000",
                Rehearsal.SMALL + "stages:\n" + "- {units: 1, allocation: uniform}\n".repeat(60_000)));
        double slowest = 0;
        for (Arguments protocol : protocols) {
            Path file = Files.writeString(Path.of("target", "past-a-limit.yaml"), (String) protocol.get()[1]);
            slowest = Math.max(slowest, seconds((String) protocol.get()[0], "check", file.toString()));
        }
        String work = "the slowest refusal of " + protocols.size() + " protocols past a limit";
        report.row(work, Report.time(slowest), "", "", "under 2 s", slowest < 2);
    }

    private static double seconds(String expected, String... arguments) throws IOException, InterruptedException {
        ProcessBuilder command = new ProcessBuilder("./stagewise").redirectErrorStream(true);
        command.command().addAll(List.of(arguments));
        command.environment().put("JAVA_OPTS", "-Xmx256m");
        long start = System.nanoTime();
        Process process = command.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        process.waitFor();
        double seconds = (System.nanoTime() - start) * 1e-9;
        assertThat(output).contains(expected);
        return seconds;
    }
}
