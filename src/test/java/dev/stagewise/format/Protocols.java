package dev.stagewise.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stagewise.format.protocol.ProtocolReader;
import dev.stagewise.protocol.Protocol;
import java.nio.file.Path;

/** Protocols for tests. */
public final class Protocols {
    public static final String EVERY_KEY = """
            id: all-keys
            title: Every key
            outcome:
              name: réponse
              categories: [{name: none, aliases: [0, "00"]}, 1.0, {name: full, aliases: 2}]
            arms:
              - {name: a, at: {dose mg: 0.1, lot: "2"}, min: 5}
              - {name: b, at: {lot: "1", dose mg: 20}, max: 60}
              - {at: {dose mg: 3.0e10, lot: "1"}}
            model: {link: adjacent-categories, specific: [1, log(dose mg)], common: lot}
            assumed: [0.1, -0.2, 3.174e-4, 0]
            units: 100
            stages: [{units: 10, allocation: {b: 2, a: 0.5}}, {units: 20, allocation: uniform}, {allocation: optimal}]
            design:
              criterion: bayes
              prior: {uniform: {lower: [0, 0, 0, 0], upper: [1, 1, 1, 1]}, fromData: bootstrap, draws: 50, seed: 9007199254740993}
              minShare: 0.05
              countEarlierUnits: false
            refit: {when: manual, meanwhile: continue, approval: true}
            randomisation: {bySite: true, seed: 007}
            """;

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
