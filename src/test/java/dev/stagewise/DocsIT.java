package dev.stagewise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stagewise.testing.LiveTrial;
import dev.stagewise.testing.Programs;
import dev.stagewise.testing.Service;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual. A page's {@code sh} blocks run in order, and must print every line of its {@code text} blocks. */
class DocsIT {
    @TempDir
    Path folder;

    private static String blocks(String page, String language) throws IOException {
        return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
                .matcher(Files.readString(Path.of(page)))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
    }

    /** Runs in a folder that has the launcher's name for the jar, and the examples. */
    private String run(String... command) throws IOException, InterruptedException {
        String jar = Service.jar(List.of()).command().stream().collect(Collectors.joining("' '", "'", "'"));
        Files.writeString(folder.resolve("stagewise"), "#!/bin/sh\nexec " + jar + " \"$@\"\n")
                .toFile()
                .setExecutable(true);
        Files.createSymbolicLink(
                folder.resolve("simulations"), Path.of("simulations").toAbsolutePath());
        Path output = folder.resolve("output");
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            boolean ended = process.waitFor(Service.PATIENCE.toSeconds(), TimeUnit.SECONDS);
            assertThat(ended && process.exitValue() == 0)
                    .as(Files.readString(output))
                    .isTrue();
            return Files.readString(output);
        } finally {
            process.destroy();
        }
    }

    private void assertRuns(String page, UnaryOperator<String> adapt) throws IOException, InterruptedException {
        String script = adapt.apply(blocks(page, "sh"));
        List<String> promised = blocks(page, "text").lines().toList();
        assertThat(promised).isNotEmpty();
        assertThat(run(Programs.require("bash").toString(), "-e", "-c", script).lines())
                .containsAll(promised);
    }

    private static String onTheSharedService(String commands) {
        Service service = Service.shared();
        return commands.replace("http://127.0.0.1:8080", service.url().toString())
                .replace("127.0.0.1:9092", service.kafka())
                .replace("$(cat stagewise-data/admin-token)", service.adminToken());
    }

    @ParameterizedTest
    @ValueSource(strings = {"README.md", "docs/tutorial-planning.md"})
    void theOfflineCommandsPrintWhatThePageShows(String page) throws Exception {
        assertRuns(page, script -> script);
    }

    @Test
    void theLiveTutorialRunsATrialWithKcatAndCurl() throws Exception {
        Stream.of("kcat", "curl", "jq").forEach(Programs::require);
        assertRuns("docs/tutorial-live.md", DocsIT::onTheSharedService);
    }

    @Test
    void thePythonClientGetsItsArm() throws Exception {
        String python = Programs.require("/usr/bin/python3", "python3").toString();
        Programs.skipUnless(
                new ProcessBuilder(python, "-c", "import confluent_kafka")
                                .start()
                                .waitFor()
                        == 0,
                "confluent-kafka");
        LiveTrial trial = new LiveTrial(Service.shared(), Files.readString(Path.of("simulations/flies.yaml")));

        String output = run(
                python,
                "-c",
                onTheSharedService(blocks("docs/events.md", "python")).replace("flies", trial.id()));

        assertThat(output)
                .contains("007 goes to " + trial.get("/units/007").path("arm").asText());
    }

    @Test
    void everyLinkLeadsSomewhereAndTheReadmeListsEveryPage() throws IOException {
        List<Path> pages;
        try (Stream<Path> docs = Files.list(Path.of("docs"))) {
            pages = docs.filter(file -> file.toString().endsWith(".md")).collect(Collectors.toList());
        }
        assertThat(Files.readString(Path.of("README.md")))
                .contains(pages.stream().map(page -> "(" + page).toList());
        pages.add(Path.of("README.md"));
        for (Path page : pages) {
            Matcher link = Pattern.compile("]\\((?!https?:)([^)#\\s]*)(?:#([^)]+))?\\)")
                    .matcher(Files.readString(page));
            while (link.find()) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).as("a link in %s", page).exists();
                if (link.group(2) != null) {
                    assertThat(Files.readAllLines(target))
                            .filteredOn(line -> line.startsWith("#"))
                            .map(heading -> heading.toLowerCase(Locale.ROOT)
                                    .replaceAll("[^\\w -]", "")
                                    .strip()
                                    .replace(' ', '-'))
                            .as("a link in %s", page)
                            .contains(link.group(2));
                }
            }
        }
    }
}
