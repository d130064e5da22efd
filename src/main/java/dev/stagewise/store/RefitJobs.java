package dev.stagewise.store;

import java.time.Duration;
import java.util.Optional;
import org.jdbi.v3.core.Jdbi;

/** The refits that trials are waiting for. A claim is a lease, so a crashed or frozen instance loses it. */
public final class RefitJobs {
    public record Job(String trial, int request, int failures) {}

    private final Jdbi database;

    public RefitJobs(Jdbi database) {
        this.database = database;
    }

    public Optional<Job> claim(Duration lease) {
        String sql = """
                update refit_job set not_before = now() + ? * interval '1 millisecond'
                where trial = (select trial from refit_job where not_before <= now()
                               order by not_before limit 1 for update skip locked)
                returning trial, request, failures""";
        return database.withHandle(handle -> handle.select(sql, lease.toMillis())
                .map((row, context) -> new Job(row.getString(1), row.getInt(2), row.getInt(3)))
                .findOne());
    }

    /** How long the oldest request has waited for its answer, or 0 if there is none. */
    public double oldestSeconds() {
        String sql = "select coalesce(extract(epoch from now() - min(requested)), 0) from refit_job";
        return database.withHandle(
                handle -> handle.select(sql).mapTo(Double.class).one());
    }

    public void extend(Job job, Duration lease) {
        postpone(job, lease, job.failures());
    }

    public void retry(Job job, Duration delay) {
        postpone(job, delay, job.failures() + 1);
    }

    private void postpone(Job job, Duration delay, int failures) {
        String sql = """
                update refit_job set not_before = now() + ? * interval '1 millisecond', failures = ?
                where trial = ? and request = ? and failures = ?""";
        database.useHandle(
                handle -> handle.execute(sql, delay.toMillis(), failures, job.trial(), job.request(), job.failures()));
    }
}
