package dev.stagewise.store;

import dev.stagewise.worker.Worker;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** Wakes the workers of every instance when a table gains work for them, by PostgreSQL's LISTEN and NOTIFY. */
public final class Signals {
    /** A notification can be missed while the connection is down, so workers also look this often. */
    private static final int LOOK_MILLIS = 1_000;

    private final Map<String, Semaphore> byTable = new ConcurrentHashMap<>();
    private final Jdbi database;
    private @Nullable Handle listening;

    public Signals(Jdbi database) {
        this.database = database;
    }

    public Worker listen() {
        return Worker.start("database listener", this::receive, this::disconnect);
    }

    /** Returns when rows have been added to the table since the last call, or after a second. */
    public void await(String table) throws InterruptedException {
        Semaphore signal = signal(table);
        if (signal.tryAcquire(LOOK_MILLIS, TimeUnit.MILLISECONDS)) {
            signal.drainPermits();
        }
    }

    /** Wakes one more worker of this instance. */
    public void wake(String table) {
        Semaphore signal = signal(table);
        if (signal.availablePermits() == 0) {
            signal.release();
        }
    }

    private Semaphore signal(String table) {
        return byTable.computeIfAbsent(table, name -> new Semaphore(0));
    }

    private boolean receive() throws SQLException {
        if (listening == null) {
            listening = database.open();
            listening.execute("listen stagewise");
        }
        PGNotification[] received =
                listening.getConnection().unwrap(PGConnection.class).getNotifications(LOOK_MILLIS);
        if (received == null || received.length == 0) {
            // Only a statement tells a quiet connection from a dead one.
            listening.execute("select 1");
        } else {
            Arrays.stream(received).forEach(notification -> wake(notification.getParameter()));
        }
        return true;
    }

    private void disconnect() {
        try (Handle last = listening) {
            listening = null;
            if (last != null) {
                last.execute("unlisten stagewise");
            }
        } catch (RuntimeException e) {
            // The connection is dead already, and the pool discards it.
        }
    }
}
