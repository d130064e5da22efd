package dev.stagewise.service;

import dev.stagewise.worker.Worker;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.function.Predicate;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;

/** An outage makes an instance not ready. Only a stalled worker, which a restart can mend, makes it not live. */
@Singleton
class Health {
    /** Longer than a rebalance after another instance's death. */
    private static final Duration NO_PROGRESS = Duration.ofSeconds(10);

    /** Longer than loading the largest trial. */
    private static final Duration STALL = Duration.ofMinutes(2);

    @Produces
    @Readiness
    HealthCheck stream(Parts parts) {
        return () -> check("stream", parts, Health::ready);
    }

    @Produces
    @Liveness
    HealthCheck workers(Parts parts) {
        return () -> check("workers", parts, worker -> !worker.stalled(STALL));
    }

    static boolean ready(Worker worker) {
        return worker.progressedWithin(NO_PROGRESS);
    }

    private static HealthCheckResponse check(String name, Parts parts, Predicate<Worker> healthy) {
        HealthCheckResponseBuilder response = HealthCheckResponse.named(name).up();
        for (Worker worker : parts.watched()) {
            if (healthy.test(worker)) {
                response.withData(worker.name(), "UP");
            } else {
                response.withData(worker.name(), "DOWN").down();
            }
        }
        return response.build();
    }
}
