package dev.stagewise.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.testing.Api;
import dev.stagewise.testing.LiveTrial;
import dev.stagewise.testing.Rehearsal;
import dev.stagewise.testing.Service;
import dev.stagewise.testing.Topics;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class RejectionsIT {
    private static final Service SERVICE = Service.shared();
    private static Topics topics;

    @BeforeAll
    static void connect() {
        topics = SERVICE.topics();
    }

    @AfterAll
    static void disconnect() {
        topics.close();
    }

    private static Arguments row(String code, int status, Function<LiveTrial, Object> event) {
        return Arguments.of(code, status, Named.of("event", event));
    }

    /** In each trial, unit 1 has an outcome, 2 is withdrawn, 3 is assigned, 4 is waiting, and one place is free. */
    static Stream<Arguments> rejections() {
        return Stream.of(
                row("malformed", 400, trial -> "{\"type\": \"enrolment\", "),
                row("too-large", 413, trial -> trial.event("enrolment", 5, "note", "x".repeat(70_000))),
                row("unknown-unit", 404, trial -> trial.event("outcome", "01", "category", "good")),
                row("not-assigned", 409, trial -> trial.event("outcome", 4, "category", "good")),
                row("unknown-category", 422, trial -> trial.event("outcome", 3, "category", "goood")),
                row("conflicting-outcome", 409, trial -> trial.event("outcome", 1, "category", "good")),
                row("already-enrolled", 409, trial -> trial.event("enrolment", 1, "site", "york")),
                row("id-reused", 409, trial -> trial.event("enrolment", 5, "id", "w")),
                row("unit-withdrawn", 409, trial -> trial.event("outcome", 2, "category", "good")),
                row("trial-full", 409, trial -> trial.enrol(5, 5).event("enrolment", 6)),
                row("trial-paused", 409, trial -> {
                    trial.command("pause").expect(200);
                    return trial.event("enrolment", 5);
                }),
                row("trial-ended", 409, trial -> {
                    trial.command("stop").expect(200);
                    trial.awaitField("/waitingFor", "");
                    return trial.event("enrolment", 5);
                }));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("rejections")
    void aRejectionIsStoredAndPublishedAndChangesNothing(String code, int status, Function<LiveTrial, Object> make) {
        LiveTrial trial = LiveTrial.small("units: 5\nstages: [{units: 3, allocation: uniform}, {allocation: optimal}]");
        trial.enrol(1, 4)
                .observe(1, 1)
                .send(trial.event("withdrawal", 2, "id", "w", "reason", "left"))
                .expect(201);
        String event = make.apply(trial).toString();
        List<Object> before = List.of(trial.export(), trial.get(""), trial.get("/units"));

        Api.Response answer = trial.send(event).expect(status);
        topics.send(trial.id(), event);
        List<JsonNode> published = topics.await(Topics.REJECTIONS, trial.id(), 2);

        assertThat(answer.header("Content-Type")).startsWith("application/problem+json");
        assertThat(answer.json().path("code").asText()).isEqualTo(code);
        assertThat(published).extracting(it -> it.path("source").asText()).containsExactly("http", "kafka");
        assertThat(published).allSatisfy(rejection -> {
            assertThat(rejection.path("code").asText()).isEqualTo(code);
            assertThat(rejection.path("payload").asText())
                    .isEqualTo(event.substring(0, Math.min(event.length(), 8192)));
        });
        assertThat(trial.get("/rejections")).containsExactlyElementsOf(published);
        assertThat(List.of(trial.export(), trial.get(""), trial.get("/units"))).isEqualTo(before);
    }

    @Test
    void anEventForAnUnknownTrialIsRejectedAndJudgedAnewOnceItExists() {
        Map<String, String> event = Map.of("id", "e", "type", "enrolment", "trial", "early", "unit", "1");
        Api api = SERVICE.api();

        assertThat(api.post("trials/early/events", event)
                        .expect(404)
                        .json()
                        .path("code")
                        .asText())
                .isEqualTo("unknown-trial");
        topics.send("early", event);
        List<JsonNode> published = topics.await(Topics.REJECTIONS, "early", 2);

        assertThat(published)
                .allMatch(rejection -> rejection.path("code").asText().equals("unknown-trial"));
        assertThat(api.get("rejections").json()).containsAll(published);
        api.get("trials/early").expect(404);
        String protocol = Rehearsal.SMALL + "id: early\nunits: 3\nstages: [{allocation: uniform}]";
        api.post("trials", "application/yaml", protocol).expect(201);
        topics.send("early", event);
        assertThat(topics.await(Topics.ASSIGNMENTS, "early", 1)
                        .get(0)
                        .path("eventId")
                        .asText())
                .isEqualTo("e");
    }
}
