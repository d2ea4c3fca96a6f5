package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class AlertsIT {
    private static final List<String> KEYS = List.of("dead", "down", "well", "fine");

    @TempDir
    Path folder;

    /** A reading of each key for each second. From 300 to 339, one key sends nothing and one sends next to nothing. */
    private static List<String> readings(long start, int from, int to) {
        List<String> readings = new ArrayList<>();
        for (int second = from; second < to; second++) {
            boolean isOutage = second >= 300 && second < 340;
            for (String key : KEYS) {
                if (!(isOutage && key.equals("dead"))) {
                    readings.add("{\"key\":\"%s\",\"ts\":%d,\"y\":%d}"
                            .formatted(
                                    key,
                                    start + 1000L * second,
                                    (isOutage && key.equals("down") ? 0 : 100)
                                            + new SplittableRandom(second).nextInt(10)));
                }
            }
        }
        return readings;
    }

    private static String brief(JsonNode alert) {
        return String.join(
                " ",
                alert.path("key").asText("input"),
                alert.get("state").asText(),
                alert.get("kind").asText());
    }

    /** The input also pauses, for longer than its usual second, while the first job waits to be killed. */
    @Test
    void anOutageOpensAndClosesOnceThroughAKillAndARescale() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(3);
        String alerts = kafka.newTopic(1);
        long start = (System.currentTimeMillis() / 1000 - 1000) * 1000;
        Object[] job = {
            "run --predictions /dev/null --checkpoint-interval 200ms --idle-timeout 2s --input",
            kafka.url(topic),
            "--alerts",
            kafka.url(alerts),
            "--checkpoint-dir",
            folder.resolve("state")
        };
        kafka.send(topic, readings(start, 0, 320));

        try (Child killed = Child.otol(folder.resolve("log"), "", job)) {
            assertThat(kafka.read(alerts, 3))
                    .as(killed.output())
                    .map(AlertsIT::brief)
                    .containsExactlyInAnyOrder("dead open silence", "down open dip", "input open silence");
        }
        // No key sends for a minute of the events' own time.
        kafka.send(topic, readings(start, 320, 400));
        kafka.send(topic, readings(start, 460, 500));
        try (Otol.Background resumed =
                new Otol.Background(Stream.concat(Stream.of(job), Stream.of("--parallelism 2 --idle-timeout 1m"))
                        .toArray())) {
            kafka.read(alerts, 6);
            assertThat(resumed.stop().succeeded().err())
                    .contains("Resuming from", "3 alerts opened (dip: 1, silence: 2).");
        }

        List<JsonNode> all = kafka.read(alerts, 6);
        assertThat(all.subList(3, all.size()))
                .map(AlertsIT::brief)
                .containsExactlyInAnyOrder("dead closed silence", "down closed dip", "input closed silence");
        assertThat(all)
                .filteredOn(alert -> alert.has("key"))
                .map(alert -> (alert.get("ts").asLong() - start) / 1000)
                .containsExactlyInAnyOrder(300L, 303L, 340L, 347L);
    }

    @Test
    void eventsWithoutATimeGoByTheirMessages() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        Path alerts = folder.resolve("alerts");
        long start = System.currentTimeMillis() - 1_000_000;
        List<ProducerRecord<String, String>> messages = new ArrayList<>();
        for (int second = 0; second < 300; second++) {
            for (String key : second < 200 ? KEYS : KEYS.subList(1, KEYS.size())) {
                messages.add(new ProducerRecord<>(
                        topic, 0, start + 1000L * second, key, "{\"key\":\"" + key + "\",\"y\":1}"));
            }
        }
        kafka.sendAll(messages);

        try (Otol.Background job = new Otol.Background(
                "run --features none --predictions /dev/null --input", kafka.url(topic), "--alerts", alerts)) {
            job.awaitLines(alerts, 1).stop().succeeded();
        }
        assertThat(Otol.read(alerts)).singleElement().satisfies(alert -> {
            assertThat(brief(alert)).isEqualTo("dead open silence");
            assertThat(alert.get("ts").asLong()).isEqualTo(start + 203_000);
        });
    }
}
