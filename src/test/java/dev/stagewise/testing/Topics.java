package dev.stagewise.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** A Kafka client for tests: it sends events, and reads the outbound topics from their beginning. */
public final class Topics implements AutoCloseable {
    public static final String EVENTS = "stagewise.events";
    public static final String ASSIGNMENTS = "stagewise.assignments";
    public static final String DESIGNS = "stagewise.designs";
    public static final String REJECTIONS = "stagewise.rejections";

    private record Key(String topic, String trial) {}

    private final KafkaProducer<byte[], byte[]> producer;
    private final KafkaConsumer<String, String> consumer;
    private final Map<Key, List<JsonNode>> deliveries = new HashMap<>();
    private final Lock consumerLock = new ReentrantLock(true);
    private volatile boolean closed;

    public Topics(String bootstrap) {
        Map<String, Object> all = new HashMap<>(Map.of("bootstrap.servers", bootstrap));
        all.put("max.request.size", 8 << 20);
        all.put("auto.offset.reset", "earliest");
        all.put("fetch.max.wait.ms", 100);
        producer = new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer());
        consumer = new KafkaConsumer<>(all, new StringDeserializer(), new StringDeserializer());
    }

    /** Sends an event (JSON text, or a map or node) under a trial's key. It may not be stored until {@link #flush}. */
    public void send(String trial, Object event) {
        var unused = sendRaw(null, trial.getBytes(UTF_8), Api.text(event).getBytes(UTF_8));
    }

    /** Sends any bytes to the events topic. Each argument may be null. The result is the broker's acknowledgement. */
    public CompletableFuture<RecordMetadata> sendRaw(Integer partition, byte[] key, byte[] value) {
        CompletableFuture<RecordMetadata> stored = new CompletableFuture<>();
        var unused = producer.send(new ProducerRecord<>(EVENTS, partition, key, value), (place, failure) -> {
            if (failure == null) {
                stored.complete(place);
            } else {
                stored.completeExceptionally(failure);
            }
        });
        return stored;
    }

    public void flush() {
        producer.flush();
    }

    public int partitions() {
        return producer.partitionsFor(EVENTS).size();
    }

    /** Waits for at least this many different records under a key, and returns their first deliveries in order. */
    public List<JsonNode> await(String topic, String trial, int count) {

        Instant deadline = Instant.now().plus(Service.PATIENCE);
        while (true) {
            Set<JsonNode> ids = new HashSet<>();
            List<JsonNode> records = deliveries(topic, trial).stream()
                    .filter(record -> ids.add(record.get("id")))
                    .toList();
            if (records.size() >= count) {
                return records;
            }
            if (Instant.now().isAfter(deadline)) {
                throw new AssertionError("Gave up on " + topic + " for " + trial + " after " + records.size()
                        + " records, the last being "
                        + records.subList(Math.max(0, records.size() - 3), records.size()));
            }
            poll();
        }
    }

    /** Every delivery under a key that has been read so far, repeats included. */
    public List<JsonNode> deliveries(String topic, String trial) {
        synchronized (deliveries) {
            return List.copyOf(deliveries.getOrDefault(new Key(topic, trial), List.of()));
        }
    }

    /** Reads what has arrived, waiting a moment if nothing has. */
    public void poll() {
        reading(() -> {
            if (closed) {
                return false;
            }
            if (consumer.assignment().isEmpty()) {
                consumer.assign(partitionsOf(ASSIGNMENTS, DESIGNS, REJECTIONS));
            }
            for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(100))) {
                JsonNode value = Api.parse(record.value());
                synchronized (deliveries) {
                    deliveries
                            .computeIfAbsent(new Key(record.topic(), record.key()), key -> new ArrayList<>())
                            .add(value);
                }
            }
            return true;
        });
    }

    /** Keeps {@link #deliveries} up to date until this client is closed. */
    public void readInBackground() {
        Thread reader = new Thread(() -> {
            while (!closed) {
                poll();
            }
        });
        reader.setDaemon(true);
        reader.start();
    }

    /** Reads all that the outbound topics hold now. */
    public void awaitAllRead() {
        reading(() -> {
            poll();
            consumer.endOffsets(consumer.assignment()).forEach((partition, end) -> {
                while (consumer.position(partition) < end) {
                    poll();
                }
            });
            return true;
        });
    }

    /** The number of records that a topic has ever been given. */
    public long size(String topic) {
        return reading(() -> consumer.endOffsets(partitionsOf(topic)).values().stream()
                .mapToLong(Long::longValue)
                .sum());
    }

    /** The producer's look-up, unlike the consumer's, waits for a topic that does not exist yet. */
    private List<TopicPartition> partitionsOf(String... topics) {
        return Stream.of(topics)
                .flatMap(topic -> producer.partitionsFor(topic).stream())
                .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
                .toList();
    }

    private <T> T reading(Supplier<T> work) {
        consumerLock.lock();
        try {
            return work.get();
        } finally {
            consumerLock.unlock();
        }
    }

    @Override
    public void close() {
        closed = true;
        producer.close(Duration.ofSeconds(10));
        reading(() -> {
            consumer.close();
            return true;
        });
    }
}
