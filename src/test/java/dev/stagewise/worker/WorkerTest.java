package dev.stagewise.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WorkerTest {
    private static final Duration LONG = Duration.ofMinutes(5);

    private final BlockingQueue<Worker.Step> steps = new SynchronousQueue<>();
    private final AtomicInteger cleanUps = new AtomicInteger();

    @Test
    void afterAFailureOfAnyKindOnlyProgressMakesItHealthyAgain() throws Exception {
        try (Worker worker = Worker.start("test", () -> steps.take().run(), cleanUps::incrementAndGet)) {
            run(() -> true);
            assertThat(worker.progressedWithin(LONG)).isTrue();

            run(() -> {
                throw new StackOverflowError();
            });
            assertThat(worker.progressedWithin(LONG)).isFalse();
            assertThat(cleanUps).hasValue(1);

            run(() -> true);
            assertThat(worker.progressedWithin(LONG)).isTrue();
        }
        assertThat(cleanUps).hasValue(2);
    }

    @Test
    void aStepThatNeverReturnsIsAStall() {
        try (Worker worker = Worker.start("test", () -> steps.take().run())) {
            assertThat(worker.stalled(LONG)).isFalse();
            await().atMost(LONG).until(() -> worker.stalled(Duration.ofMillis(50)));
        }
    }

    /** The worker has dealt with a step once it takes the next, which here makes no progress. */
    private void run(Worker.Step step) throws InterruptedException {
        steps.put(step);
        steps.put(() -> false);
    }
}
