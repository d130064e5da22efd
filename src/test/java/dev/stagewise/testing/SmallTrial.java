package dev.stagewise.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** A trial of two stages of twelve units, numbered from 1, for tests whose subject is not the trial. */
public record SmallTrial(Api api, String id) {
    public static final int STAGE = 12;
    public static final int UNITS = 24;

    /** Words that no log holds by chance. */
    public static final List<String> CATEGORIES = List.of("relapsed", "plateaued", "remitted");

    public static SmallTrial create(Api api, String id) {
        String protocol = """
                id: %s
                outcome: {name: response, categories: [relapsed, plateaued, remitted]}
                factors: {dose: [0, 1, 2]}
                model: {link: adjacent-categories, common: dose}
                units: 24
                stages: [{units: 12, allocation: uniform}, {allocation: optimal}]
                """;
        api.post("trials", "application/yaml", protocol.formatted(id)).expect(201);
        return new SmallTrial(api, id);
    }

    public Map<String, String> enrolment(int unit) {
        return Map.of("id", "in-" + unit, "type", "enrolment", "trial", id, "unit", "u" + unit);
    }

    public Map<String, String> outcome(int unit) {
        String category = CATEGORIES.get(unit % CATEGORIES.size());
        return Map.of("id", "out-" + unit, "type", "outcome", "trial", id, "unit", "u" + unit, "category", category);
    }

    public Api.Response post(Object event) {
        return api.post("trials/" + id + "/events", event);
    }

    /** Enrols these units, both ends included, and records their outcomes. Repeats do no harm. */
    public void run(int first, int last) {
        for (int unit = first; unit <= last; unit++) {
            int stage = (unit - 1) / STAGE + 1;
            if (get("").path("stage").asInt() < stage) {
                awaitThat(trial -> trial.path("stage").asInt() == stage);
            }
            assertThat(post(enrolment(unit)).status()).isIn(200, 201);
            assertThat(post(outcome(unit)).status()).isIn(200, 201);
        }
    }

    /** The trial for an empty path, or a part of it such as {@code /units}. */
    public JsonNode get(String path) {
        return api.get("trials/" + id + path).expect(200).json();
    }

    public JsonNode awaitThat(Predicate<JsonNode> condition) {
        return await().atMost(Service.PATIENCE).until(() -> get(""), condition);
    }

    public String export() {
        return api.get("trials/" + id + "/export").expect(200).body();
    }

    /** Runs the trial to its end, and has {@code verify} check its export. */
    public void finishAndVerify(Path folder) throws IOException {
        run(1, UNITS);
        awaitThat(trial -> trial.path("status").asText().equals("complete"));
        Run verify = Run.stagewise("verify", Files.writeString(folder.resolve(id + ".jsonl"), export()));
        assertThat(verify.status()).as(verify.out() + verify.err()).isZero();
    }
}
