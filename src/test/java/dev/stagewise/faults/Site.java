package dev.stagewise.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.testing.Api;
import dev.stagewise.testing.Topics;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/**
 * The client of one trial. It sends each event by Kafka or by HTTP, some of them twice, and keeps a record of all that
 * it was told. It never makes up for a loss: an event that was acknowledged is repeated only at once, and by chance.
 */
final class Site {
    static final int UNITS = 60;
    static final int STAGES = 3;

    private static final Duration PACE = Duration.ofMillis(60);
    private static final Duration ANSWER = Duration.ofSeconds(3);
    private static final List<String> CATEGORIES = List.of("worse", "same", "better");
    private static final String PROTOCOL = """
            id: %s
            outcome: {name: response, categories: [worse, same, better]}
            factors: {dose: [0, 1, 2, 3]}
            model: {link: continuation-ratio, specific: 1 + dose}
            assumed: [0, -0.5, 0, -0.3]
            units: 60
            stages: [{units: 20, allocation: uniform}, {units: 20, allocation: optimal}, {allocation: optimal}]
            design: {criterion: %s, prior: {draws: 20}}
            refit: {when: %s}
            randomisation: {bySite: %s}
            """;

    /** The way to the service. */
    record Channels(Function<Random, Optional<Api>> http, Topics topics, Findings findings, Runnable acknowledged) {}

    final String trial;
    final Set<String> acknowledged = new HashSet<>();
    final Set<String> doomed = new HashSet<>();
    final Map<String, String> armsSeen = new HashMap<>();
    final Map<String, String> categories = new HashMap<>();

    private final Channels channels;
    private final Random random;
    private final List<String> unfinished = new ArrayList<>();
    private int events;

    Site(String trial, long seed, Channels channels) {
        this.trial = trial;
        this.channels = channels;
        random = new Random(seed);
    }

    /** Creates the trial, and returns when every unit's last event has been acknowledged. */
    void run() {
        String protocol = PROTOCOL.formatted(
                trial, pick(List.of("local", "local", "bayes")), pick(List.of("1", "0.8")), random.nextBoolean());
        http(api -> api.post("trials", "application/yaml", protocol));
        int enrolled = 0;
        while (enrolled < UNITS || !unfinished.isEmpty()) {
            if (enrolled < UNITS && unfinished.size() < 12) {
                String unit = String.format(Locale.ROOT, "u%02d", ++enrolled);
                unfinished.add(unit);
                send(event("enrolment", unit, Map.of("site", pick(List.of("north", "south")))), random.nextBoolean());
            }
            channels.topics().deliveries(Topics.ASSIGNMENTS, trial).forEach(this::see);
            unfinished.stream().filter(armsSeen::containsKey).findFirst().ifPresent(this::finish);
            pause();
        }
    }

    private void finish(String unit) {
        unfinished.remove(unit);
        boolean byKafka = random.nextBoolean();
        int fate = random.nextInt(10);
        if (fate == 0) {
            send(event("withdrawal", unit, Map.of("reason", "moved away")), byKafka);
            return;
        }
        int category = random.nextInt(CATEGORIES.size());
        categories.put(unit, CATEGORIES.get(category));
        send(event("outcome", unit, Map.of("category", categories.get(unit))), byKafka);
        if (fate == 1) {
            categories.put(unit, CATEGORIES.get((category + 1) % CATEGORIES.size()));
            send(event("correction", unit, Map.of("category", categories.get(unit), "reason", "misread")), byKafka);
        } else if (fate == 2) {
            // Nothing but the stored position keeps this record from being rejected twice.
            Map<String, String> event = event("outcome", "nobody", Map.of("category", "same"));
            kafka(event);
            doomed.add(event.get("id"));
        }
    }

    private Map<String, String> event(String type, String unit, Map<String, String> fields) {
        Map<String, String> event = new HashMap<>(fields);
        event.putAll(Map.of("id", "e" + ++events, "type", type, "trial", trial, "unit", unit));
        return event;
    }

    private void send(Map<String, String> event, boolean byKafka) {
        if (byKafka) {
            kafka(event);
        } else {
            see(http(api -> api.post("trials/" + trial + "/events", event)).path("unit"));
        }
        if (random.nextInt(10) == 0) {
            kafka(event);
        }
        acknowledged.add(event.get("id"));
        channels.acknowledged().run();
    }

    private void kafka(Map<String, String> event) {
        channels.topics()
                .sendRaw(null, trial.getBytes(UTF_8), Api.text(event).getBytes(UTF_8))
                .join();
    }

    /** Tries instance after instance until one gives an answer other than 503. */
    private JsonNode http(Function<Api, Api.Response> call) {
        while (true) {
            try {
                Optional<Api.Response> response =
                        channels.http().apply(random).map(api -> call.apply(api.within(ANSWER)));
                if (response.isPresent() && response.get().status() != 503) {
                    int status = response.get().status();
                    channels.findings()
                            .require(
                                    status < 300,
                                    "%s was answered %s",
                                    trial,
                                    response.get().body());
                    return response.get().json();
                }
            } catch (UncheckedIOException noAnswer) {
                // The event may or may not have counted, so it is sent again.
            }
            pause();
        }
    }

    private void see(JsonNode unit) {
        if (unit.hasNonNull("arm")) {
            String id = unit.get("unit").asText();
            String arm = unit.get("arm").asText();
            String before = armsSeen.put(id, arm);
            channels.findings()
                    .require(before == null || before.equals(arm), "%s: %s had %s, then %s", trial, id, before, arm);
        }
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static void pause() {
        LockSupport.parkNanos(PACE.toNanos());
        if (Thread.currentThread().isInterrupted()) {
            throw new IllegalStateException("The run is over");
        }
    }
}
