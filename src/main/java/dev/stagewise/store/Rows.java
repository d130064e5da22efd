package dev.stagewise.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.statement.Update;
import org.jspecify.annotations.Nullable;

/** Rows for one statement that takes each column as a text array, so that thousands cost one round trip. */
final class Rows {
    /** Keeps memory and each statement's time bounded, as when a stage opens on a queue of a million. */
    private static final int MOST = 5_000;

    private final Handle handle;
    private final String sql;
    private final List<@Nullable Object[]> rows = new ArrayList<>();

    Rows(Handle handle, String sql) {
        this.handle = handle;
        this.sql = sql;
    }

    void add(@Nullable Object... values) {
        rows.add(values);
        if (rows.size() == MOST) {
            write();
        }
    }

    void write() {
        if (rows.isEmpty()) {
            return;
        }
        try (Update update = handle.createUpdate(sql)) {
            for (int column = 0; column < rows.get(0).length; column++) {
                @Nullable String[] values = new String[rows.size()];
                for (int row = 0; row < values.length; row++) {
                    values[row] = Objects.toString(rows.get(row)[column], null);
                }
                update.bind(column, array(values));
            }
            update.execute();
        }
        rows.clear();
    }

    /** The driver sends a String[] in binary. Jdbi would hand it an Object[], which both ends must escape and parse. */
    private static Argument array(@Nullable String[] values) {
        return (position, statement, context) ->
                statement.setArray(position, context.getConnection().createArrayOf("text", values));
    }
}
