package dev.stagewise.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Programs from outside the JDK that some tests need. */
public final class Programs {
    private Programs() {}

    /** The first of these that is on the PATH. */
    public static Path require(String... names) {
        Optional<Path> found = Stream.of(names)
                .flatMap(name -> Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .map(folder -> Path.of(folder).resolve(name)))
                .filter(Files::isExecutable)
                .findFirst();
        skipUnless(found.isPresent(), names[0]);
        return found.orElseThrow();
    }

    /** Skips the test, and says so, if something is not installed. With {@code -DnoSkips} it fails instead. */
    public static void skipUnless(boolean installed, String what) {
        if (!installed) {
            assertThat(Boolean.getBoolean("noSkips"))
                    .as("%s is not installed", what)
                    .isFalse();
            System.err.println("Skipping a test, because " + what + " is not installed.");
            Assumptions.abort(what + " is not installed");
        }
    }
}
