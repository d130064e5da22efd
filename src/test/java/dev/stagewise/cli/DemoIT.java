package dev.stagewise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.format.Json;
import dev.stagewise.testing.Service;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoIT {
    @Test
    void theDemoCompletesTheTraumaTrialAndLeavesNothingBehind(@TempDir Path folder) throws Exception {
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        ProcessBuilder command = Service.jar(List.of("demo", "--exit", "--json"));
        command.command().add(1, "-Djava.io.tmpdir=" + temporary);
        // The demo must never touch servers that the environment names.
        command.environment().put("STAGEWISE_JDBC_URL", "not a URL");
        Path out = folder.resolve("out");
        Path err = folder.resolve("err");
        Process demo =
                command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
        try {
            assertThat(demo.waitFor(Service.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .isTrue();
        } finally {
            demo.destroy();
        }

        assertThat(demo.exitValue()).as(Files.readString(err)).isZero();
        JsonNode result = Json.parse(Files.readString(out));
        assertThat(result.at("/trial/status").asText()).isEqualTo("complete");
        assertThat(result.at("/trial/estimate/units").asInt()).isEqualTo(802);
        assertThat(result.at("/designs/0/allocation")).hasToString("[60,60,60,60]");
        assertThat(Json.allocation(result.at("/designs/1/allocation")).total()).isEqualTo(562);
        assertThat(temporary).isDirectoryNotContaining("glob:**/stagewise-demo*");
    }
}
