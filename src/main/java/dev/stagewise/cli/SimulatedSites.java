package dev.stagewise.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.model.Parameters;
import dev.stagewise.protocol.Protocol;
import dev.stagewise.store.Outbox;
import dev.stagewise.stream.Broker;
import dev.stagewise.stream.TrialClient;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;

/** Sites that enrol units through Kafka, read each assignment, and answer with an outcome drawn from the model. */
final class SimulatedSites {
    private static final List<String> SITES = List.of("north", "south", "east", "west");
    private static final Duration SILENCE = Duration.ofMinutes(2);
    private static final Duration POLL = Duration.ofMillis(50);

    private final Protocol protocol;
    private final Parameters truth;
    private final SplittableRandom random = new SplittableRandom();

    /** The truth is what the protocol assumes. */
    SimulatedSites(Protocol protocol) {
        this.protocol = protocol;
        truth = requireNonNull(protocol.assumed());
    }

    /** Returns when every unit's outcome is sent. Progress hears the stage of each unit that is answered. */
    void run(Broker broker, double unitsPerSecond, IntConsumer progress) {
        try (TrialClient client = new TrialClient(broker, protocol.id())) {
            long start = System.nanoTime();
            long lastNews = start;
            int enrolled = 0;
            for (int answered = 0; answered < protocol.units(); ) {
                double due = (System.nanoTime() - start) / 1e9 * unitsPerSecond;
                while (enrolled < Math.min(due, protocol.units())) {
                    enrolled++;
                    client.enrol(String.format(Locale.ROOT, "%04d", enrolled), SITES.get(random.nextInt(SITES.size())));
                }
                for (TrialClient.Published record : client.poll(POLL)) {
                    lastNews = System.nanoTime();
                    if (record.topic() == Outbox.Topic.ASSIGNMENTS) {
                        answer(client, record.json());
                        progress.accept(record.json().path("stage").asInt());
                        answered++;
                    }
                }
                if (System.nanoTime() - lastNews > SILENCE.toNanos()) {
                    throw new CommandFailedException(
                            "The service has stopped assigning units of " + protocol.id() + ".");
                }
            }
        }
    }

    private void answer(TrialClient client, JsonNode assignment) {
        int arm = protocol.arms().indexOf(assignment.path("arm").asText());
        double[] probabilities = protocol.model().probabilities(truth, arm);
        int category = 0;
        for (double u = random.nextDouble(); category < probabilities.length - 1 && u >= probabilities[category]; ) {
            u -= probabilities[category++];
        }
        client.recordOutcome(
                assignment.path("unit").asText(),
                protocol.outcome().categories().get(category).name());
    }
}
