package dev.stagewise.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.stagewise.testing.Api;
import dev.stagewise.testing.Service;
import dev.stagewise.testing.SmallTrial;
import dev.stagewise.testing.Topics;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;

/** Records of the kinds that stop other consumers. */
class PoisonIT {
    private final Service service = Service.shared();

    @Test
    void eachBadRecordIsARejectionAndTheNextIsJudged() {
        SmallTrial trial = SmallTrial.create(service.api(), "poison");
        String start = "{\"type\":\"enrolment\",\"trial\":\"poison\",";
        List<byte[]> malformed = new ArrayList<>();
        malformed.add(null);
        malformed.add((start + "\"unit\":\"Zoë\"}").getBytes(ISO_8859_1));
        for (String text : List.of(
                "",
                "not JSON",
                "null",
                "[]",
                start,
                "\0\0\0\1",
                start + "\"unit\":\"a\\u0000b\"}",
                start + "\"unit\":\"a\0b\"}",
                start + "\"unit\":\"\\ud800\"}",
                start + "\"\\u0000\":1,\"\\u0000\":2}",
                "{\"type\":\"withdrawal\",\"trial\":\"poison\",\"unit\":\"u1\",\"reason\":\"a\\u0000b\"}",
                "{\"type\":\"enrolment\",\"trial\":\"a\\u0000b\",\"unit\":\"u\"}",
                start + "\"unit\":\"u\",\"time\":\"+999999999-12-31T23:59:59-19:00\"}",
                start + "\"unit\":" + "[".repeat(30_000) + "]".repeat(30_000) + "}")) {
            malformed.add(text.getBytes(UTF_8));
        }
        try (Topics topics = service.topics()) {
            byte[] key = trial.id().getBytes(UTF_8);
            malformed.forEach(value -> topics.sendRaw(null, key, value).join());
            topics.sendRaw(null, key, (start + "\"unit\":\"" + "\1".repeat(900_000) + "\"}").getBytes(UTF_8))
                    .join();
            topics.send(trial.id(), trial.enrolment(1));

            assertThat(topics.await(Topics.ASSIGNMENTS, trial.id(), 1)
                            .get(0)
                            .get("unit")
                            .asText())
                    .isEqualTo("u1");
            List<JsonNode> published = topics.await(Topics.REJECTIONS, trial.id(), malformed.size() + 1);
            assertThat(trial.get("/rejections")).containsExactlyElementsOf(published);
            assertThat(published.subList(0, malformed.size()))
                    .allMatch(rejection -> rejection.get("code").asText().equals("malformed"));
            assertThat(published.get(malformed.size()).get("code").asText()).isEqualTo("too-large");
        }
    }

    @Test
    void eventsCountUnderAnyKeyAndOnAnyPartition() {
        SmallTrial trial = SmallTrial.create(service.api(), "scattered");
        byte[][] keys = {null, {}, {0, -1, -2}, "another-trial".getBytes(UTF_8), new byte[100_000]};
        try (Topics topics = service.topics()) {
            assertThat(topics.partitions()).isGreaterThan(1);
            for (int unit = 1; unit <= SmallTrial.STAGE; unit++) {
                int partition = unit % topics.partitions();
                byte[] key = keys[unit % keys.length];
                topics.sendRaw(partition, key, "?".getBytes(UTF_8)).join();
                topics.sendRaw(partition, key, Api.text(trial.enrolment(unit)).getBytes(UTF_8))
                        .join();
            }
            topics.await(Topics.ASSIGNMENTS, trial.id(), SmallTrial.STAGE);
        }
        assertThat(trial.get("").get("arms"))
                .allMatch(arm -> arm.get("assigned").asInt() == 4);
    }

    @Test
    void everyCodecIsReadAndAnAbortedTransactionIsNot() {
        SmallTrial trial = SmallTrial.create(service.api(), "codecs");
        List<String> codecs = List.of("gzip", "snappy", "lz4", "zstd");
        for (int i = 0; i < codecs.size(); i++) {
            Map<String, Object> settings = Map.of(
                    "bootstrap.servers", service.kafka(), "compression.type", codecs.get(i), "transactional.id", "t");
            try (var producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
                producer.initTransactions();
                producer.beginTransaction();
                var aborted = producer.send(record(trial, 10 + i));
                producer.flush();
                assertThat(aborted).isDone();
                producer.abortTransaction();
                producer.beginTransaction();
                var unused = producer.send(record(trial, i));
                producer.commitTransaction();
            }
        }
        try (Topics topics = service.topics()) {
            assertThat(topics.await(Topics.ASSIGNMENTS, trial.id(), codecs.size()))
                    .extracting(assignment -> assignment.get("unit").asText())
                    .containsExactly("u0", "u1", "u2", "u3");
        }
    }

    private static ProducerRecord<String, String> record(SmallTrial trial, int unit) {
        return new ProducerRecord<>(Topics.EVENTS, trial.id(), Api.text(trial.enrolment(unit)));
    }
}
