package dev.stagewise.simulation;

import dev.stagewise.model.Parameters;
import dev.stagewise.protocol.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every design is run {@code replicates} times under every scenario. */
public record Study(
        String title,
        List<Scenario> scenarios,
        List<Variant> designs,
        int replicates,
        long seed,
        @Nullable Conduct conduct) {

    /** One state of nature. */
    public record Scenario(String name, Parameters truth) {}

    /** One way to run the trial: what a study file calls a design. */
    public record Variant(String name, Protocol protocol) {}

    public Study {
        scenarios = List.copyOf(scenarios);
        designs = List.copyOf(designs);
    }

    public Study with(int otherReplicates, long otherSeed) {
        return new Study(title, scenarios, designs, otherReplicates, otherSeed, conduct);
    }

    /** Whether its trials have a duration. */
    public boolean hasCalendar() {
        return conduct != null && conduct.enrolmentsPerDay().isPresent();
    }

    /** How many trials the whole study simulates. */
    public long trials() {
        return (long) replicates * scenarios.size() * designs.size();
    }
}
