package dev.stagewise.intake;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;

/** Counts the events whose verdicts have been committed. */
final class VerdictCounter {
    private final MeterRegistry meters;

    VerdictCounter(MeterRegistry meters) {
        this.meters = meters;
        // A counter that first appears at 1 shows no increase, so an alert would miss the first event.
        count(List.of(), "http");
        count(List.of(), "kafka");
    }

    List<Verdict> count(List<Verdict> verdicts, String source) {
        for (String result : List.of("accepted", "duplicate", "rejected")) {
            long events = verdicts.stream()
                    .filter(verdict -> verdict.status().equals(result))
                    .count();
            Counter.builder("stagewise.events")
                    .description("Events that this instance has judged")
                    .tags("result", result, "source", source)
                    .register(meters)
                    .increment((double) events);
        }
        return verdicts;
    }
}
