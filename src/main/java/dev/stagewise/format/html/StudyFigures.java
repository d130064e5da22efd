package dev.stagewise.format.html;

import static dev.stagewise.format.html.MonteCarlo.mean;
import static dev.stagewise.format.html.MonteCarlo.share;
import static dev.stagewise.format.html.MonteCarlo.withError;
import static dev.stagewise.format.html.Numbers.percent;
import static dev.stagewise.format.html.Numbers.significant;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.format.html.Figure.Panel;
import dev.stagewise.format.html.Figure.Swatch;
import dev.stagewise.format.html.Figure.Table;
import dev.stagewise.format.study.StudyJson;
import dev.stagewise.model.Prose;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A study's result as figures, scenario by scenario, for the template {@code parts/study-result}. */
public final class StudyFigures {
    private static final double NOMINAL_COVERAGE = 0.95;
    private static final double Z = 1.96;
    private static final int SHADES = 5;

    /** The name is empty when the study has only one. */
    public record Scenario(String name, Table summary, List<Figure> figures) {}

    private final String id;
    private final List<JsonNode> designs;

    private StudyFigures(String id, List<JsonNode> designs) {
        this.id = id;
        this.designs = designs;
    }

    public static List<Scenario> of(JsonNode result) {
        Map<String, List<JsonNode>> byScenario = StudyJson.byScenario(result);
        List<Scenario> scenarios = new ArrayList<>();
        byScenario.forEach((name, designs) -> {
            StudyFigures figures = new StudyFigures("-" + (scenarios.size() + 1), designs);
            scenarios.add(new Scenario(
                    byScenario.size() == 1 ? "" : name,
                    figures.summary(),
                    List.of(figures.error(), figures.allocation(), figures.coverage())));
        });
        return scenarios;
    }

    /** How the study was run, in a sentence. */
    public static String method(JsonNode result) {
        return "Each design was run on "
                + Prose.count(result.path("replicates").asLong(), "simulated trial") + ", with seed "
                + result.path("seed").asText() + ".";
    }

    private Table summary() {
        Map<String, Function<JsonNode, String>> columns = new LinkedHashMap<>();
        columns.put("Design", StudyFigures::name);
        columns.put("Units", design -> Prose.grouped(design.path("units").asLong()));
        columns.put("RMSE, intercepts", design -> mean(design.at("/meanRmse/intercepts"), x -> significant(x, 3)));
        columns.put("RMSE, slopes", design -> mean(design.at("/meanRmse/slopes"), x -> significant(x, 3)));
        columns.put("D-efficiency", design -> share(design, "efficiency"));
        columns.put("Regularised", design -> share(design, "regularisedShare"));
        columns.put("Finds an effect", design -> mean(design.path("rejectionRate"), Numbers::percent));
        columns.put("Days", design -> mean(design.path("durationDays"), Numbers::oneDecimal));
        columns.put("Days waited", design -> mean(design.path("waitDays"), Numbers::oneDecimal));
        columns.values().removeIf(column -> designs.stream().map(column).allMatch(Numbers.NONE::equals));
        return new Table(
                1,
                List.copyOf(columns.keySet()),
                designs.stream()
                        .map(design -> columns.values().stream()
                                .map(column -> column.apply(design))
                                .toList())
                        .toList());
    }

    private Figure error() {
        List<Panel> panels = new ArrayList<>();
        List<List<String>> rows = new ArrayList<>();
        for (String group : List.of("intercepts", "slopes")) {
            List<Chart.Range> ranges = new ArrayList<>();
            for (JsonNode design : designs) {
                JsonNode rmse = design.path("meanRmse").path(group);
                if (rmse.isObject()) {
                    List<Double> at = IntStream.of(5, 25, 50, 75, 95)
                            .mapToObj(k -> rmse.path("percentiles").path(k).asDouble())
                            .toList();
                    double mean = rmse.path("value").asDouble();
                    String text = significant(mean, 3);
                    ranges.add(new Chart.Range(
                            name(design), "series-0", mean, at.get(0), at.get(4), at.subList(1, 4), text));
                    rows.add(Stream.concat(
                                    Stream.of(name(design), group, text),
                                    at.stream().map(x -> significant(x, 3)))
                            .toList());
                }
            }
            if (!ranges.isEmpty()) {
                panels.add(new Panel("RMSE of the " + group, new Chart.Ranges(ranges, List.of(0.0), false, null)));
            }
        }
        return new Figure(
                "error" + id,
                "Error of the estimates",
                "How far one trial's estimates fall from the truth, as a root mean squared error. Lower is better.",
                List.of(
                        new Swatch("Mean", "dot series-0"),
                        new Swatch("Middle half of trials, with the median", "box series-0"),
                        new Swatch("5% to 95%", "line series-0")),
                panels,
                new Table(2, List.of("Design", "Parameters", "Mean", "5%", "25%", "Median", "75%", "95%"), rows));
    }

    private Figure allocation() {
        int stages = designs.stream()
                .mapToInt(design -> design.path("stages").size())
                .max()
                .orElse(1);
        double top = designs.stream()
                .flatMap(design -> numbers(design.path("meanAllocation")).stream())
                .reduce(0.0, Math::max);
        List<Panel> panels = new ArrayList<>();
        List<List<String>> rows = new ArrayList<>();
        for (JsonNode design : designs) {
            List<String> arms =
                    design.path("arms").valueStream().map(JsonNode::asText).toList();
            List<Double> totals = numbers(design.path("meanAllocation"));
            List<Chart.Bars> series = new ArrayList<>();
            design.path("stages")
                    .forEach(stage -> series.add(
                            new Chart.Bars(shade(series.size(), stages), numbers(stage.path("meanAllocation")))));
            ArmAxis axis = ArmAxis.named(arms);
            List<Chart.Caption> captions = IntStream.range(0, axis.labels().size())
                    .mapToObj(arm -> new Chart.Caption(arm, Prose.grouped(Math.round(totals.get(arm)))))
                    .toList();
            panels.add(new Panel(name(design), new Chart.Columns(axis, series, true, top, captions)));
            for (int arm = 0; arm < arms.size(); arm++) {
                List<String> row = new ArrayList<>(List.of(name(design), arms.get(arm)));
                for (int stage = 0; stage < stages; stage++) {
                    JsonNode units = design.path("stages")
                            .path(stage)
                            .path("meanAllocation")
                            .path(arm);
                    row.add(units.isNumber() ? Numbers.oneDecimal(units.asDouble()) : Numbers.NONE);
                }
                row.add(withError(
                        design.path("meanAllocation").path(arm),
                        design.path("meanAllocationSe").path(arm),
                        Numbers::oneDecimal));
                rows.add(row);
            }
        }
        List<String> header = new ArrayList<>(List.of("Design", "Arm"));
        IntStream.rangeClosed(1, stages).forEach(stage -> header.add("Stage " + stage));
        header.add("Total");
        List<Swatch> keys = IntStream.range(0, stages)
                .filter(stage -> stages <= SHADES || stage == 0 || stage == stages - 1)
                .mapToObj(stage -> new Swatch("Stage " + (stage + 1), "bar " + shade(stage, stages)))
                .toList();
        String note = "The mean number of units that each arm got.";
        return new Figure("allocation" + id, "Allocation by stage", note, keys, panels, new Table(2, header, rows));
    }

    private static String shade(int stage, int stages) {
        return "shade-" + (stages == 1 ? SHADES : 1 + stage * (SHADES - 1) / (stages - 1));
    }

    private Figure coverage() {
        double lowest = designs.stream()
                .flatMap(design -> design.path("parameters").valueStream())
                .map(parameter -> coverage(parameter).low())
                .reduce(0.9, Math::min);
        List<Panel> panels = new ArrayList<>();
        List<List<String>> rows = new ArrayList<>();
        for (JsonNode design : designs) {
            List<Chart.Range> ranges = new ArrayList<>();
            for (JsonNode parameter : design.path("parameters")) {
                ranges.add(coverage(parameter));
                rows.add(List.of(
                        name(design),
                        parameter.path("name").asText(),
                        significant(parameter.path("truth").asDouble(), 4),
                        withError(parameter.path("bias"), parameter.path("biasSe"), x -> significant(x, 3)),
                        withError(parameter.path("rmse"), parameter.path("rmseSe"), x -> significant(x, 3)),
                        share(parameter, "coverage")));
            }
            panels.add(new Panel(name(design), new Chart.Ranges(ranges, List.of(lowest, 1.0), true, NOMINAL_COVERAGE)));
        }
        return new Figure(
                "coverage" + id,
                "Coverage of the intervals",
                "How often a parameter's 95% Wald interval held the truth. Left of the dashed line, the intervals"
                        + " promise too much.",
                List.of(
                        new Swatch("Coverage", "dot series-0"),
                        new Swatch("Its 95% Monte Carlo interval", "line series-0")),
                panels,
                new Table(2, List.of("Design", "Parameter", "Truth", "Bias", "RMSE", "Coverage"), rows));
    }

    private static Chart.Range coverage(JsonNode parameter) {
        double value = parameter.path("coverage").asDouble();
        double margin = Z * parameter.path("coverageSe").asDouble();
        return new Chart.Range(
                parameter.path("name").asText(),
                "series-0",
                value,
                Math.max(0, value - margin),
                Math.min(1, value + margin),
                List.of(),
                percent(value));
    }

    private static List<Double> numbers(JsonNode list) {
        return list.valueStream().map(JsonNode::asDouble).toList();
    }

    private static String name(JsonNode design) {
        return design.path("design").asText();
    }
}
