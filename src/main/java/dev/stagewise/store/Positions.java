package dev.stagewise.store;

import java.util.Collection;
import java.util.Map;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** How far each partition of a topic has been judged. A position is written with the effects of its records. */
public final class Positions {
    /** The position of a partition from which nothing has been consumed. */
    public static final long NONE = -1;

    private final Handle handle;
    private final String topicId;

    public Positions(Handle handle, String topicId) {
        this.handle = handle;
        this.topicId = topicId;
    }

    /** Locks the partitions' rows, in order, and gives the next offset of each. */
    public Map<Integer, Long> lock(Collection<Integer> partitions) {
        // The update changes nothing. It is there to lock and return a row that exists already.
        String sql = """
                insert into consumed_position select ?, p, ? from unnest(?::int[]) as p order by p
                on conflict (topic_id, partition) do update set next_offset = consumed_position.next_offset
                returning partition, next_offset""";
        return handle.select(
                        sql,
                        topicId,
                        NONE,
                        partitions.stream().map(String::valueOf).toArray(String[]::new))
                .map((row, context) -> Map.entry(row.getInt(1), row.getLong(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** The next offsets as they were last committed. It waits for no lock. */
    public Map<Integer, Long> all() {
        return handle.select("select partition, next_offset from consumed_position where topic_id = ?", topicId)
                .map((row, context) -> Map.entry(row.getInt(1), row.getLong(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    public void store(Map<Integer, Long> nextOffsets) {
        Rows rows = new Rows(handle, """
                update consumed_position as old set next_offset = new.next_offset
                from unnest(?, ?::int[], ?::bigint[]) as new (topic_id, partition, next_offset)
                where old.topic_id = new.topic_id and old.partition = new.partition""");
        nextOffsets.forEach((partition, offset) -> rows.add(topicId, partition, offset));
        rows.write();
    }
}
