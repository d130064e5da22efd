package dev.stagewise.stream;

import static java.util.Objects.requireNonNull;

import dev.stagewise.format.wire.EventReader;
import dev.stagewise.format.wire.Incoming;
import dev.stagewise.intake.Intake;
import dev.stagewise.store.Positions;
import dev.stagewise.worker.Worker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Consumes {@code stagewise.events}, one poll to a transaction. PostgreSQL holds the positions; the offsets that are
 * committed to Kafka serve only tools that show lag. After any failure it starts again from the stored positions.
 */
public final class EventConsumer {
    private static final Duration POLL = Duration.ofMillis(500);
    private static final Duration TOPIC_CHECK = Duration.ofSeconds(1);
    private static final Map<String, Object> DEFAULTS = Map.of(
            "group.id", "stagewise",
            "max.poll.records", "2000",
            "session.timeout.ms", "6000",
            "heartbeat.interval.ms", "1000");

    private final Broker broker;
    private final Intake intake;
    private @Nullable Session session;

    private EventConsumer(Broker broker, Intake intake) {
        this.broker = broker;
        this.intake = intake;
    }

    public static Worker start(Broker broker, Intake intake) {
        EventConsumer consumer = new EventConsumer(broker, intake);
        return Worker.start("event consumer", consumer::step, consumer::disconnect);
    }

    private void step() throws ExecutionException, InterruptedException {
        if (session == null) {
            session = new Session();
            session.subscribe();
        }
        session.poll();
    }

    private void disconnect() {
        Session last = session;
        session = null;
        if (last != null) {
            last.close();
        }
    }

    private final class Session implements ConsumerRebalanceListener {
        private final KafkaConsumer<byte[], byte[]> consumer = broker.consumer(DEFAULTS);
        private final Admin admin = broker.admin();
        private final Map<Integer, Long> positions = new HashMap<>();
        private String topicId = "";
        private long lastCheck = System.nanoTime();

        void subscribe() throws ExecutionException, InterruptedException {
            Broker.createMissingTopics(admin);
            topicId = currentTopicId();
            consumer.subscribe(List.of(Broker.EVENTS), this);
        }

        void poll() throws ExecutionException, InterruptedException {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
            // A poll is silent about a broker that is down, and about a topic that was deleted and made again.
            if (System.nanoTime() - lastCheck > TOPIC_CHECK.toNanos()) {
                if (!currentTopicId().equals(topicId)) {
                    throw new IllegalStateException(Broker.EVENTS + " is a new topic, to be read from its start");
                }
                consumer.commitAsync();
                lastCheck = System.nanoTime();
            }
            if (records.isEmpty()) {
                return;
            }
            List<Intake.Delivery> poll = new ArrayList<>(records.count());
            for (ConsumerRecord<byte[], byte[]> record : records) {
                Incoming event = EventReader.ofRecord(record.key(), record.value());
                poll.add(new Intake.Delivery(record.partition(), record.offset(), event));
            }
            intake.consume(topicId, positions, poll);
            poll.forEach(delivery -> positions.put(delivery.partition(), delivery.offset() + 1));
        }

        private String currentTopicId() throws ExecutionException, InterruptedException {
            return requireNonNull(admin.describeTopics(List.of(Broker.EVENTS))
                            .allTopicNames()
                            .get()
                            .get(Broker.EVENTS))
                    .topicId()
                    .toString();
        }

        @Override
        public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
            List<Integer> numbers =
                    partitions.stream().map(TopicPartition::partition).toList();
            intake.positions(topicId, numbers).forEach((number, offset) -> {
                TopicPartition partition = new TopicPartition(Broker.EVENTS, number);
                positions.put(number, offset);
                if (offset == Positions.NONE) {
                    consumer.seekToBeginning(List.of(partition));
                } else {
                    consumer.seek(partition, offset);
                }
            });
        }

        @Override
        public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
            partitions.forEach(partition -> positions.remove(partition.partition()));
        }

        void close() {
            admin.close(Duration.ZERO);
            try {
                consumer.close(CloseOptions.timeout(Duration.ofSeconds(1)));
            } catch (RuntimeException e) {
                // It has let go of its connections all the same.
            }
        }
    }
}
