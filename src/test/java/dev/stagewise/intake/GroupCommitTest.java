package dev.stagewise.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class GroupCommitTest {
    private final Semaphore release = new Semaphore(0);
    private final List<List<String>> transactions = new CopyOnWriteArrayList<>();
    private final GroupCommit<String, String> commits = new GroupCommit<>(requests -> {
        transactions.add(requests);
        if (requests.contains("slow")) {
            release.acquireUninterruptibly();
        }
        if (requests.contains("bad")) {
            throw new IllegalStateException("rolled back");
        }
        return requests.stream().map(request -> request + "!").toList();
    });

    private Future<String> waiting(String request) {
        FutureTask<String> answer = new FutureTask<>(() -> commits.run("t", request));
        Thread thread = new Thread(answer);
        thread.start();
        await().until(() -> thread.getState() == Thread.State.WAITING);
        return answer;
    }

    @Test
    void requestsThatWaitShareTheNextTransactionAndOtherTrialsDoNotWait() throws Exception {
        List<Future<String>> answers = List.of(waiting("slow"), waiting("a"), waiting("b"));
        assertThat(commits.run("other", "c")).isEqualTo("c!");

        release.release();

        assertThat(List.of(
                        answers.get(0).get(),
                        answers.get(1).get(),
                        answers.get(2).get()))
                .containsExactly("slow!", "a!", "b!");
        assertThat(transactions).containsExactly(List.of("slow"), List.of("c"), List.of("a", "b"));
    }

    @Test
    void aFailedTransactionAcknowledgesNoneOfItsRequests() {
        List<Future<String>> answers = List.of(waiting("slow"), waiting("a"), waiting("bad"));

        release.release();

        answers.subList(1, 3).forEach(answer -> assertThatThrownBy(answer::get).hasRootCauseMessage("rolled back"));
        assertThat(commits.run("t", "a")).isEqualTo("a!");
    }
}
