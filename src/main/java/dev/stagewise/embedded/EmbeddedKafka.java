package dev.stagewise.embedded;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Exit;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka broker with its own controller, in this process. It syncs every record before it acknowledges it. It asks
 * for no credentials, so it listens on loopback alone. The caller holds the data folder's lock.
 */
public final class EmbeddedKafka implements AutoCloseable {
    private static final int NODE = 1;
    private static final String CONTROLLER = "CONTROLLER";

    private final KafkaRaftServer server;
    private final int port;

    private EmbeddedKafka(KafkaRaftServer server, int port) {
        this.server = server;
        this.port = port;
    }

    /** Starts the broker on a free port, and returns once it serves clients. The overrides are broker settings. */
    public static EmbeddedKafka start(DataFolder folder, int port, Map<String, String> overrides) {
        Exit.setExitProcedure(EmbeddedKafka::giveUp);
        Exit.setHaltProcedure(EmbeddedKafka::giveUp);
        Path logs = folder.resolve("kafka");
        if (logs.toString().contains(",")) {
            throw new CannotStartException(
                    "Kafka cannot keep its data under a path with a comma: " + logs + ". Choose another with --data.");
        }
        try {
            if (!Files.exists(logs.resolve("meta.properties"))) {
                format(logs);
            }
            Properties settings = new Properties();
            settings.putAll(settings(logs, port));
            settings.putAll(overrides);
            KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), Time.SYSTEM);
            server.startup();
            return new EmbeddedKafka(server, port);
        } catch (Exception e) {
            throw new CannotStartException("Kafka did not start in " + logs + ": " + e.getMessage(), e);
        }
    }

    /** The address for a client's {@code bootstrap.servers}. */
    public String bootstrap() {
        return Ports.LOOPBACK + ":" + port;
    }

    @Override
    public void close() {
        server.shutdown();
        server.awaitShutdown();
    }

    private static Map<String, String> settings(Path logs, int port) {
        String broker = "BROKER://" + Ports.LOOPBACK + ":" + port;
        String controller = Ports.LOOPBACK + ":" + Ports.any();
        Map<String, String> settings = new HashMap<>();
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", String.valueOf(NODE));
        settings.put("log.dirs", logs.toString());
        settings.put("listeners", broker + "," + CONTROLLER + "://" + controller);
        settings.put("advertised.listeners", broker);
        settings.put("listener.security.protocol.map", "BROKER:PLAINTEXT," + CONTROLLER + ":PLAINTEXT");
        settings.put("inter.broker.listener.name", "BROKER");
        settings.put("controller.listener.names", CONTROLLER);
        settings.put("controller.quorum.voters", NODE + "@" + controller);
        settings.put("auto.create.topics.enable", "false");

        // With no replica to fall back on, only the disk keeps an acknowledged record through a power cut.
        settings.put("log.flush.interval.messages", "1");
        settings.put("log.retention.ms", "-1");
        for (String topic : List.of("offsets.topic", "transaction.state.log", "share.coordinator.state.topic")) {
            settings.put(topic + ".replication.factor", "1");
            settings.put(topic + ".num.partitions", "1");
        }
        settings.put("transaction.state.log.min.isr", "1");
        settings.put("share.coordinator.state.topic.min.isr", "1");

        // After a crash, the controller admits the broker only when its old session has run out.
        settings.put("broker.session.timeout.ms", "3000");
        settings.put("broker.heartbeat.interval.ms", "500");
        settings.put("group.initial.rebalance.delay.ms", "0");

        settings.put("log.cleaner.dedupe.buffer.size", String.valueOf(8 << 20));
        settings.put("num.network.threads", "2");
        settings.put("num.io.threads", "4");
        settings.put("background.threads", "2");
        return settings;
    }

    /** Formats under another name, so that a crash leaves no half of a log folder. */
    private static void format(Path logs) throws Exception {
        Path draft = logs.resolveSibling("kafka.new");
        DataFolder.delete(draft);
        new Formatter()
                .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
                .setClusterId(Uuid.randomUuid().toString())
                .setNodeId(NODE)
                .setControllerListenerName(CONTROLLER)
                .setReleaseVersion(MetadataVersion.LATEST_PRODUCTION)
                .setMetadataLogDirectory(draft.toString())
                .addDirectory(draft.toString())
                .run();
        if (!draft.toFile().renameTo(logs.toFile())) {
            throw new IOException("the folder holds files but no meta.properties");
        }
    }

    /** Kafka's own answer to a fatal fault is to halt, which says nothing and leaves PostgreSQL running. */
    private static void giveUp(int status, @Nullable String message) {
        String line = "The embedded Kafka broker has failed" + (message == null ? "." : ": " + message);
        System.err.println(line);
        new Thread(() -> System.exit(1), "stagewise-exit").start();
        throw new IllegalStateException(line);
    }
}
