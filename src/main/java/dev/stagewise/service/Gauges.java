package dev.stagewise.service;

import dev.stagewise.store.Outbox;
import dev.stagewise.store.RefitJobs;
import dev.stagewise.worker.Worker;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/** The metrics that every instance reports, so that work is seen to wait even when no instance runs its part. */
final class Gauges {
    private Gauges() {}

    static void register(MeterRegistry meters, Jdbi database, List<Worker> watched) {
        age(meters, "stagewise.outbox.age", "the oldest unpublished record", new Outbox(database)::oldestSeconds);
        age(meters, "stagewise.refit.age", "the oldest unanswered refit", new RefitJobs(database)::oldestSeconds);
        for (Worker worker : watched) {
            Gauge.builder("stagewise.ready", () -> Health.ready(worker) ? 1 : 0)
                    .description("1 if this part of the readiness check passes, else 0")
                    .tag("check", worker.name())
                    .register(meters);
        }
    }

    private static void age(MeterRegistry meters, String name, String ofWhat, DoubleSupplier seconds) {
        Gauge.builder(name, () -> orUnknown(seconds))
                .description("The age of " + ofWhat + ", or 0 if there is none")
                .baseUnit("seconds")
                .register(meters);
    }

    private static double orUnknown(DoubleSupplier query) {
        try {
            return query.getAsDouble();
        } catch (JdbiException e) {
            return Double.NaN;
        }
    }
}
