package dev.stagewise.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** A trial of two stages of twelve units, for tests whose subject is not the trial. Its events can be sent again. */
public final class SmallTrial extends LiveTrial {
    public static final int STAGE = 12;
    public static final int UNITS = 24;

    /** Words that no log holds by chance. */
    public static final List<String> CATEGORIES = List.of("relapsed", "plateaued", "remitted");

    /** One that exists already. */
    public SmallTrial(Api api, String id) {
        super(api, id);
    }

    public static SmallTrial create(Api api, String id) {
        SmallTrial trial = new SmallTrial(api, id);
        trial.create("""
                outcome: {name: response, categories: [relapsed, plateaued, remitted]}
                factors: {dose: [0, 1, 2]}
                model: {link: adjacent-categories, common: dose}
                units: 24
                stages: [{units: 12, allocation: uniform}, {allocation: optimal}]
                """);
        return trial;
    }

    public ObjectNode enrolment(int unit) {
        return event("enrolment", "u" + unit, "id", "in-" + unit);
    }

    public ObjectNode outcome(int unit) {
        return event("outcome", "u" + unit, "id", "out-" + unit, "category", CATEGORIES.get(unit % CATEGORIES.size()));
    }

    /** Enrols these units, both ends included, and records their outcomes. */
    public void run(int first, int last) {
        for (int unit = first; unit <= last; unit++) {
            int stage = (unit - 1) / STAGE + 1;
            awaitThat(trial -> trial.path("stage").asInt() >= stage);
            assertThat(send(enrolment(unit)).status()).isIn(200, 201);
            assertThat(send(outcome(unit)).status()).isIn(200, 201);
        }
    }

    public void finishAndVerify() {
        run(1, UNITS);
        awaitField("/status", "complete");
        assertSound();
    }
}
