package dev.stagewise.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.stagewise.format.Document;
import dev.stagewise.format.Json;
import dev.stagewise.format.ProtocolReader;
import dev.stagewise.protocol.Protocol;
import dev.stagewise.stream.Broker;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "demo",
        header = "Run the two-stage trauma trial with simulated patients.",
        description = "Starts PostgreSQL, Kafka and the service in a temporary folder, and sends 802 patients through"
                + " Kafka. Ctrl-C stops everything and removes the folder.")
final class DemoCommand implements Runnable {
    private static final double PATIENTS_PER_SECOND = 250;

    @Option(names = "--exit", description = "Stop when the trial is complete.")
    private boolean exit;

    @Mixin
    private Output output;

    @Override
    public void run() {
        output.notes().println("Starting PostgreSQL, Kafka and the service ...");
        try (Servers servers = Servers.temporary()) {
            ApiClient api = new ApiClient(servers.url(), servers.adminToken());
            api.awaitReady();
            byte[] file = example("trauma.yaml");
            Protocol protocol = ProtocolReader.forTrial(Document.parse(file, "trauma.yaml"));
            api.post("trials", file);
            output.notes().println("Sending " + protocol.units() + " simulated patients through Kafka ...");
            runPatients(protocol, new Broker(servers.kafka(), Optional.empty()));

            String path = "trials/" + protocol.id();
            JsonNode trial = api.await(path, it -> it.path("status").asText().equals("complete"), "complete the trial");
            JsonNode designs = api.get(path + "/designs");
            output.print(
                    () -> Json.object().<ObjectNode>set("trial", trial).set("designs", designs),
                    out -> TrialText.print(out, protocol, trial, designs));
            if (!exit) {
                output.notes().println("\nThe service is at " + servers.url() + ". Ctrl-C stops it.");
                servers.awaitShutdown();
            }
        }
    }

    private static void runPatients(Protocol protocol, Broker broker) {
        try (ProgressBar bar = new ProgressBarBuilder()
                .setTaskName("patients")
                .setInitialMax(protocol.units())
                .setUpdateIntervalMillis(200)
                .setConsumer(new ConsoleProgressBarConsumer(System.err, 80))
                .build()) {
            new SimulatedSites(protocol)
                    .run(broker, PATIENTS_PER_SECOND, stage -> bar.step().setExtraMessage("stage " + stage));
        }
    }

    private static byte[] example(String name) {
        try (InputStream file = DemoCommand.class.getResourceAsStream("/examples/" + name)) {
            return requireNonNull(file, name).readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
