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
    private static final Duration STALL = Duration.ofSeconds(60);

    @Produces
    @Readiness
    HealthCheck stream(Parts parts) {
        return () -> check("stream", parts, worker -> worker.working() && !worker.stalled(STALL));
    }

    @Produces
    @Liveness
    HealthCheck workers(Parts parts) {
        return () -> check("workers", parts, worker -> !worker.stalled(STALL));
    }

    private static HealthCheckResponse check(String name, Parts parts, Predicate<Worker> healthy) {
        HealthCheckResponseBuilder response = HealthCheckResponse.named(name);
        parts.watched().forEach(worker -> response.withData(worker.name(), healthy.test(worker) ? "UP" : "DOWN"));
        return response.status(parts.watched().stream().allMatch(healthy)).build();
    }
}
