package dev.stagewise.backup;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** What PostgreSQL's catalogue says of the schema that holds the service's tables. */
final class Schema {
    private final Handle database;

    Schema(Handle database) {
        this.database = database;
    }

    /** The last migration that was applied. */
    Optional<Integer> version() {
        if (!query("SELECT to_regclass('flyway_schema_history') IS NULL").equals(List.of("f"))) {
            return Optional.empty();
        }
        return query("SELECT version FROM flyway_schema_history WHERE success AND version IS NOT NULL").stream()
                .map(Integer::valueOf)
                .max(Integer::compare);
    }

    /** The tables' names, each after those that it refers to. */
    List<String> tables() {
        Map<String, List<String>> parents = new LinkedHashMap<>();
        for (String table : query("""
                SELECT relname FROM pg_class
                WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r'
                  AND relname <> 'flyway_schema_history'
                ORDER BY relname""")) {
            parents.put(table, query("""
                    SELECT relname FROM pg_constraint JOIN pg_class ON pg_class.oid = confrelid
                    WHERE conrelid = quote_ident(?)::regclass AND confrelid <> conrelid""", table));
        }
        List<String> ordered = new ArrayList<>();
        while (!parents.isEmpty()) {
            String next = parents.entrySet().stream()
                    .filter(table -> ordered.containsAll(table.getValue()))
                    .findFirst()
                    .orElseThrow(() -> new IllegalStateException("These tables refer to each other: " + parents))
                    .getKey();
            ordered.add(next);
            parents.remove(next);
        }
        return ordered;
    }

    boolean hasRows(String table) {
        return !query("SELECT 1 FROM " + quoted(table) + " LIMIT 1").isEmpty();
    }

    /** The last values of the sequences that have been used, by name. */
    Map<String, Long> sequences() {
        Map<String, Long> values = new LinkedHashMap<>();
        // The view's own last_value is null for a user who may not read the sequence, as if it had never been used.
        for (String name :
                query("SELECT sequencename FROM pg_sequences WHERE schemaname = current_schema() ORDER BY 1")) {
            query("SELECT last_value FROM " + quoted(name) + " WHERE is_called")
                    .forEach(last -> values.put(name, Long.valueOf(last)));
        }
        return values;
    }

    void setSequence(String name, long value) {
        query("SELECT setval(quote_ident(?), ?)", name, value);
    }

    static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    private List<String> query(String sql, Object... arguments) {
        return database.select(sql, arguments).mapTo(String.class).list();
    }
}
