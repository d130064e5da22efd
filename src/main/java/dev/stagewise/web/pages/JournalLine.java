package dev.stagewise.web.pages;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.format.html.Numbers;
import dev.stagewise.model.Prose;
import dev.stagewise.store.Numbered;
import java.time.Instant;
import java.util.function.UnaryOperator;

/** A journal entry in words. */
public record JournalLine(long number, String time, String by, String what, String reason) {
    static JournalLine of(Numbered<JsonNode> row) {
        JsonNode entry = row.value();
        return new JournalLine(
                row.number(),
                Numbers.time(Instant.parse(entry.path("time").asText())),
                entry.path("by").asText(),
                what(key -> entry.path(key).asText()),
                entry.path("reason").asText());
    }

    private static String what(UnaryOperator<String> field) {
        String unit = "Unit " + field.apply("unit");
        String stage = field.apply("stage");
        String design = "Design " + field.apply("design");
        return switch (field.apply("type")) {
            case "unit-enrolled" ->
                unit + " enrolled" + (field.apply("site").isEmpty() ? "" : " at " + field.apply("site"));
            case "unit-assigned" -> unit + " assigned to " + field.apply("arm") + " in stage " + stage;
            case "outcome-recorded" -> unit + " had the outcome “" + field.apply("category") + "”";
            case "outcome-corrected" ->
                unit + " corrected from “" + field.apply("was") + "” to “" + field.apply("category") + "”";
            case "unit-withdrawn" -> unit + " withdrawn";
            case "refit-failed" -> "Refit failed: " + field.apply("message");
            case "design-proposed" -> design + " proposed for stage " + stage;
            case "design-approved" -> design + " approved";
            case "design-superseded" -> design + " superseded";
            case "stage-opened" -> "Stage " + stage + " opened";
            case "overflow-opened" -> "Places opened for units that enrol after stage " + stage;
            default -> Prose.capitalised(field.apply("type").replace('-', ' '));
        };
    }
}
