package dev.stagewise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs the design command, on files that it writes to a folder. */
record DesignRuns(Path folder) {
    static double[] allocation(JsonNode design) {
        return design.get("allocation")
                .valueStream()
                .mapToDouble(JsonNode::asDouble)
                .toArray();
    }

    Run run(Object... args) {
        return Run.stagewise(Stream.concat(Stream.of("design"), Stream.of(args)).toArray());
    }

    JsonNode json(Object... args) {
        Run run = run(Stream.concat(Stream.of(args), Stream.of("--json")).toArray());
        assertThat(run.status()).as(run.err()).isZero();
        return run.json();
    }

    String refusal(Object... args) {
        Run run = run(args);
        assertThat(run.status()).as(run.out() + run.err()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        return run.err();
    }

    /** A copy of a protocol, with one more line. */
    Path with(String protocol, String line) {
        return file("p.yaml", read(protocol) + line + "\n");
    }

    /** A copy of a protocol, with each first text of a pair replaced by the second. */
    Path replacing(String protocol, String... pairs) {
        String text = read(protocol);
        for (int k = 0; k < pairs.length; k += 2) {
            assertThat(text).contains(pairs[k]);
            text = text.replace(pairs[k], pairs[k + 1]);
        }
        return file("p.yaml", text);
    }

    Path file(String name, String text) {
        try {
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String read(String file) {
        try {
            return Files.readString(Path.of(file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
