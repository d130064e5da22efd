package dev.stagewise.format.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.stagewise.format.Json;
import dev.stagewise.protocol.Protocol;
import dev.stagewise.simulation.Conduct;
import dev.stagewise.simulation.Mean;
import dev.stagewise.simulation.Spread;
import dev.stagewise.simulation.Study;
import dev.stagewise.simulation.Summary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A study's result, as the command line prints it, the service serves it and the report draws it. */
public final class StudyJson {
    private StudyJson() {}

    public static ObjectNode write(Study study, List<Summary> summaries) {
        ObjectNode json = Json.object()
                .put("title", study.title())
                .put("replicates", study.replicates())
                .put("seed", study.seed());
        Conduct conduct = study.conduct();
        if (conduct != null) {
            ObjectNode written = json.putObject("conduct");
            conduct.enrolmentsPerDay().ifPresent(rate -> written.put("enrolmentsPerDay", rate));
            written.put("outcomeDelayDays", conduct.outcomeDelayDays())
                    .put("dropout", conduct.dropout())
                    .put("drift", conduct.drift());
        }
        ArrayNode results = json.putArray("results");
        for (Summary summary : summaries) {
            ObjectNode result = write(summary, results.addObject());
            if (study.hasCalendar()) {
                result.set("durationDays", spread(summary.durationDays()));
                result.set("waitDays", spread(summary.waitDays()));
            }
        }
        return json;
    }

    /** The results in what {@link #write} wrote, under their scenarios' names and in order. */
    public static Map<String, List<JsonNode>> byScenario(JsonNode study) {
        return study.path("results")
                .valueStream()
                .collect(Collectors.groupingBy(
                        result -> result.path("scenario").asText(), LinkedHashMap::new, Collectors.toList()));
    }

    private static ObjectNode write(Summary summary, ObjectNode json) {
        Protocol protocol = summary.design().protocol();
        json.put("scenario", summary.scenario().name())
                .put("design", summary.design().name())
                .put("units", protocol.units());
        IntStream.range(0, protocol.arms().size())
                .mapToObj(protocol.arms()::name)
                .forEach(json.putArray("arms")::add);
        ObjectNode rmse = json.putObject("meanRmse");
        rmse.set("intercepts", spread(summary.interceptRmse()));
        rmse.set("slopes", summary.hasSlopes() ? spread(summary.slopeRmse()) : null);
        ArrayNode parameters = json.putArray("parameters");
        for (Summary.Parameter parameter : summary.parameters()) {
            ObjectNode entry =
                    parameters.addObject().put("name", parameter.name()).put("truth", parameter.truth());
            put(entry, "bias", parameter.bias());
            entry.put("rmse", parameter.rmse()).put("rmseSe", known(parameter.rmseStandardError()));
            put(entry, "coverage", parameter.coverage());
        }
        json.set("meanAllocation", values(summary.allocation()));
        ArrayNode errors = json.putArray("meanAllocationSe");
        summary.allocation().forEach(mean -> errors.add(known(mean.standardError())));
        ArrayNode stages = json.putArray("stages");
        for (List<Mean> stage : summary.allocationByStage()) {
            stages.addObject().put("stage", stages.size()).set("meanAllocation", values(stage));
        }
        put(json, "efficiency", summary.efficiency());
        put(json, "regularisedShare", summary.anyRegularised());
        put(json, "finalRegularisedShare", summary.finalRegularised());
        return json.set("rejectionRate", summary.hasSlopes() ? mean(summary.rejected()) : null);
    }

    private static void put(ObjectNode json, String name, Mean mean) {
        json.put(name, mean.value()).put(name + "Se", known(mean.standardError()));
    }

    private static ObjectNode mean(Mean mean) {
        return Json.object().put("value", mean.value()).put("se", known(mean.standardError()));
    }

    private static ObjectNode spread(Spread spread) {
        ObjectNode json = mean(spread);
        ArrayNode percentiles = json.putArray("percentiles");
        for (double percentile : spread.percentiles()) {
            percentiles.add((float) percentile);
        }
        return json;
    }

    private static ArrayNode values(List<Mean> means) {
        ArrayNode values = Json.array();
        means.forEach(mean -> values.add(mean.value()));
        return values;
    }

    /** One replicate has no Monte Carlo error to show. */
    private static @Nullable Double known(double error) {
        return Double.isNaN(error) ? null : error;
    }
}
