package dev.stagewise.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stagewise.worker.Worker;
import org.eclipse.microprofile.health.HealthCheckResponse.Status;
import org.junit.jupiter.api.Test;

class HealthTest {
    @Test
    void aWorkerThatKeepsFailingIsNotReadyAndOneWhoseThreadHasEndedIsNotLive() {
        Parts parts = new Parts();
        Worker worker = Worker.start("test", () -> {
            throw new IllegalStateException("an outage");
        });
        parts.watched().add(worker);
        assertThat(new Health().stream(parts).call().getStatus()).isEqualTo(Status.DOWN);
        assertThat(new Health().workers(parts).call().getStatus()).isEqualTo(Status.UP);

        worker.abandon();

        await().until(() -> new Health().workers(parts).call().getStatus() == Status.DOWN);
    }
}
