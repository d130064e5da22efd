package dev.stagewise.intake;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Lets the requests that wait for one trial share its next transaction. Waiting on the trial's row instead, each would
 * hold a connection, and a burst on one trial would take the whole pool from every other. The server's threads bound
 * how many can wait.
 */
final class GroupCommit<Q, A> {
    private record Waiting<Q, A>(Q request, CompletableFuture<A> answer) {}

    private final Function<List<Q>, List<A>> transaction;
    private final Map<String, List<Waiting<Q, A>>> waiting = new HashMap<>();
    private final Set<String> busy = new HashSet<>();

    /** The transaction answers its requests in order. If it fails, they all fail. */
    GroupCommit(Function<List<Q>, List<A>> transaction) {
        this.transaction = transaction;
    }

    A run(String trial, Q request) {
        Waiting<Q, A> own = new Waiting<>(request, new CompletableFuture<>());
        List<Waiting<Q, A>> group = awaitTurn(trial, own);
        if (!group.isEmpty()) {
            try {
                Iterator<A> answers = transaction
                        .apply(group.stream().map(Waiting::request).toList())
                        .iterator();
                group.forEach(member -> member.answer().complete(answers.next()));
            } catch (RuntimeException | Error e) {
                group.forEach(member -> member.answer().completeExceptionally(e));
            } finally {
                endTurn(trial);
            }
        }
        return own.answer().join();
    }

    /** The group that this thread must run, or nothing if another has answered its request. */
    private synchronized List<Waiting<Q, A>> awaitTurn(String trial, Waiting<Q, A> own) {
        waiting.computeIfAbsent(trial, id -> new ArrayList<>()).add(own);
        try {
            while (busy.contains(trial) && !own.answer().isDone()) {
                wait();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted while waiting for a trial", e);
        }
        if (own.answer().isDone()) {
            return List.of();
        }
        busy.add(trial);
        return requireNonNull(waiting.remove(trial));
    }

    private synchronized void endTurn(String trial) {
        busy.remove(trial);
        notifyAll();
    }
}
