package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class TailTest {
    @Test
    void printsWhatIsCommittedFromWhereItIsAsked() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        try (KafkaProducer<String, String> producer = kafka.transactionalProducer()) {
            for (int i = 1; i <= 3; i++) {
                producer.beginTransaction();
                producer.send(new ProducerRecord<>(topic, 0, 4_000_000_000L * i, null, "é" + i))
                        .get();
                if (i == 2) {
                    producer.abortTransaction();
                } else {
                    producer.commitTransaction();
                }
            }
        }
        String tail = "tail --bounded --input " + kafka.url(topic);
        // A commit returns before its marker is written.
        Otol.await("the last commit", () -> Otol.run(tail).succeeded().out().contains("3"));

        assertThat(Otol.run(tail).succeeded().out()).isEqualTo("é1\né3\n");
        assertThat(Otol.run(tail, "--start 1970-03-01").succeeded().out()).isEqualTo("é3\n");
        assertThat(Otol.run(tail, "--start latest").succeeded().out()).isEmpty();
    }

    @Test
    void waitsForAMissingTopicUnlessBoundedAndEndsWellOnAStop() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = "t" + UUID.randomUUID();
        Otol.Result bounded = Otol.run("tail --bounded --input", kafka.url(topic));
        assertThat(bounded.status()).isEqualTo(2);
        assertThat(bounded.err()).contains("has no topic");

        try (Otol.Background tail = new Otol.Background("tail --input", kafka.url(topic))) {
            Otol.await("the note", () -> tail.printed().contains("Waiting for it"));
            kafka.sendBytes(kafka.newTopic(topic, 2, Map.of()), List.of("first".getBytes(UTF_8)));
            Otol.await("the message", () -> tail.printed().contains("first"));

            assertThat(tail.stop().succeeded().out()).isEqualTo("first\n");
        }
    }

    @Test
    void aMessageIsOneLineThatNoTerminalObeys() {
        String json = "{\n\"a\": \"\u009b2J \u202e\"\r\n}";

        assertThat(TailCommand.line("\033[2Ja\nb\7\t$1".getBytes(UTF_8))).isEqualTo("\\u001b[2Ja\\u000ab\\u0007\t$1");
        assertThat(TailCommand.line(json.getBytes(UTF_8)))
                .matches("[ -~]+")
                .satisfies(line -> assertThat(Otol.parse(line)).isEqualTo(Otol.parse(json)));
        assertThat(TailCommand.line(null)).isEqualTo("null");
    }

    @Test
    void onlyGoesByTheMessagesKeyOrItsRecords() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        kafka.sendAll(List.of(
                new ProducerRecord<>(topic, "7", "keyed"),
                new ProducerRecord<>(topic, "77", "other"),
                new ProducerRecord<>(topic, null, "{\"key\":7}"),
                new ProducerRecord<>(topic, null, "{\"key\":8}"),
                new ProducerRecord<>(topic, "8", null)));

        assertThat(Otol.run("tail --bounded --only 7 --input", kafka.url(topic))
                        .succeeded()
                        .out())
                .isEqualTo("keyed\n{\"key\":7}\n");
    }
}
