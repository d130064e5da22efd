package dev.stagewise.store;

import dev.stagewise.format.wire.Names;
import java.util.List;
import java.util.function.Consumer;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/** Records that are committed but not yet known to be on their topics. */
public final class Outbox {
    private static final int BATCH = 1_000;
    private static final long RELAY_LOCK = 0x5747_0001L;

    public enum Topic {
        ASSIGNMENTS,
        DESIGNS,
        REJECTIONS;

        public String kafkaName() {
            return "stagewise." + Names.word(this);
        }
    }

    public record Message(
            long number, String topic, @Nullable String key, String value) {}

    private final Jdbi database;

    public Outbox(Jdbi database) {
        this.database = database;
    }

    /** The age of the oldest record, or 0 if there is none. */
    public double oldestSeconds() {
        String sql = "select extract(epoch from now() - created) from outbox order by number limit 1";
        return database.withHandle(
                        handle -> handle.select(sql).mapTo(Double.class).findOne())
                .orElse(0.0);
    }

    /**
     * Gives the oldest records to the sender, and forgets them if it returns. One relay runs at a time. A trial's
     * records are numbered under its lock, so their order here is that of their commits.
     *
     * @return whether there was anything to send
     */
    public boolean relay(Consumer<List<Message>> sender) {
        return database.inTransaction(handle -> {
            if (!handle.select("select pg_try_advisory_xact_lock(?)", RELAY_LOCK)
                    .mapTo(Boolean.class)
                    .one()) {
                return false;
            }
            // Always from the start: a transaction that commits late has numbers below those already sent.
            List<Message> oldest = handle.select(
                            "select number, topic, key, value from outbox order by number limit ?", BATCH)
                    .map((row, context) ->
                            new Message(row.getLong(1), row.getString(2), row.getString(3), row.getString(4)))
                    .list();
            if (oldest.isEmpty()) {
                return false;
            }
            sender.accept(oldest);
            Rows sent = new Rows(handle, "delete from outbox where number = any(?::bigint[])");
            oldest.forEach(message -> sent.add(message.number()));
            sent.write();
            return true;
        });
    }
}
