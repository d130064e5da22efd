package dev.stagewise.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stagewise.protocol.Protocol;
import java.nio.file.Path;

/** Protocols for tests. */
public final class Protocols {
    private Protocols() {}

    public static Document document(String yaml) {
        return Document.parse(yaml.getBytes(UTF_8), "p.yaml");
    }

    public static Protocol trial(String yaml) {
        return ProtocolReader.forTrial(document(yaml));
    }

    /** {@code trauma} or {@code flies}. */
    public static Protocol example(String name) {
        return ProtocolReader.forTrial(Document.read(Path.of("simulations", name + ".yaml")));
    }
}
