package dev.stagewise.testing;

import dev.stagewise.embedded.DataFolder;
import dev.stagewise.embedded.EmbeddedKafka;
import dev.stagewise.embedded.EmbeddedPostgres;
import dev.stagewise.embedded.EmbeddedPostgres.Address;
import dev.stagewise.embedded.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.awaitility.Awaitility;
import org.jdbi.v3.core.Jdbi;

/** A PostgreSQL and a Kafka that belong to a test, which can take them away from the instances that use them. */
public final class OutsideServers implements AutoCloseable {
    private final DataFolder folder;
    private final int databasePort = Ports.any();
    private final int brokerPort = Ports.any();
    private final Map<String, String> brokerSettings;
    private final Address address;
    private EmbeddedKafka broker;

    public OutsideServers() throws IOException {
        this(port -> Map.of());
    }

    /** With more settings for the broker, which may depend on its port. */
    public OutsideServers(IntFunction<Map<String, String>> settings) throws IOException {
        folder = DataFolder.open(Files.createTempDirectory("stagewise-servers"));
        brokerSettings = settings.apply(brokerPort);
        Runtime.getRuntime().addShutdownHook(new Thread(this::stopDatabase));
        CompletableFuture<Address> database = CompletableFuture.supplyAsync(this::startDatabase);
        startBroker();
        address = database.join();
    }

    /** The variables that point an instance at these servers. Its database sessions carry the given name. */
    public Map<String, String> environment(String name) {
        Map<String, String> environment = Service.using(
                new Address(address.url() + "?ApplicationName=" + name, address.user(), address.password()));
        environment.put("STAGEWISE_KAFKA_BOOTSTRAP", kafka());
        return environment;
    }

    public String kafka() {
        return Ports.LOOPBACK + ":" + brokerPort;
    }

    public Jdbi database() {
        return Jdbi.create(address.url(), address.user(), address.password());
    }

    public Address startDatabase() {
        return EmbeddedPostgres.start(folder, databasePort).address();
    }

    public void stopDatabase() {
        try {
            EmbeddedPostgres.stop(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends PostgreSQL with no checkpoint and no goodbye, so that its next start is a crash recovery. */
    public void crashDatabase() throws IOException {
        Signal.QUIT.send(postmaster());
        Awaitility.await()
                .atMost(Service.PATIENCE)
                .until(() -> EmbeddedPostgres.running(folder).isEmpty());
    }

    public ProcessHandle postmaster() throws IOException {
        Path pidFile = folder.resolve("postgres").resolve("postmaster.pid");
        return ProcessHandle.of(Long.parseLong(Files.readAllLines(pidFile).get(0)))
                .orElseThrow();
    }

    public void startBroker() {
        if (broker == null) {
            broker = EmbeddedKafka.start(folder, brokerPort, brokerSettings);
        }
    }

    public void stopBroker() {
        if (broker != null) {
            broker.close();
            broker = null;
        }
    }

    public Path brokerData() {
        return folder.resolve("kafka");
    }

    /** Puts a new, empty cluster at the broker's address. */
    public void replaceBroker() throws IOException {
        stopBroker();
        DataFolder.delete(brokerData());
        startBroker();
    }

    @Override
    public void close() throws IOException {
        stopBroker();
        stopDatabase();
        DataFolder.delete(folder.resolve(""));
    }
}
