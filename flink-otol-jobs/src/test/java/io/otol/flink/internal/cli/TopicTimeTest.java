package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a topic, label timeouts count in the events' time, and one key's clock harms no other. */
class TopicTimeTest {
    private static final String CLICKS = "run --task classification --default-label 0 --checkpoint-interval 200ms";
    private static final long PAST = 1_700_000_000_000L;
    private static Kafka kafka;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBroker() throws Exception {
        kafka = Kafka.shared();
    }

    private static String impression(int id, long time) {
        return "{\"id\":\"i" + id + "\",\"ts\":" + time + ",\"x\":{\"slot\":\"s" + id % 4 + "\"}}";
    }

    private static String click(int id) {
        return "{\"id\":\"i" + id + "\",\"y\":1}";
    }

    private static ProducerRecord<String, String> at(String topic, long time, String value) {
        return new ProducerRecord<>(topic, 0, time, null, value);
    }

    /** One impression a second, of which every fourth is clicked five seconds later. */
    private static List<String> history(int seconds) {
        return IntStream.range(0, seconds)
                .boxed()
                .flatMap(i -> Stream.concat(
                        Stream.of(impression(i, PAST + 1000L * i)),
                        i >= 5 && (i - 5) % 4 == 0 ? Stream.of(click(i - 5)) : Stream.empty()))
                .toList();
    }

    private JsonNode summaryOf(Otol.Background run) throws Exception {
        run.stop().succeeded();
        return Otol.read(folder.resolve("summary")).get(0);
    }

    private Otol.Background start(String options) {
        return new Otol.Background(
                CLICKS,
                options,
                "--predictions",
                folder.resolve("predictions"),
                "--metrics-every 1 --metrics",
                folder.resolve("metrics"),
                "--summary",
                folder.resolve("summary"),
                "--checkpoint-dir",
                folder.resolve("state"));
    }

    @Test
    void aReplayLearnsOnItsWayAndGivesTheSameBitsAgain() throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(topic, history(2000));
        String command = CLICKS + " --bounded --label-timeout 1m --input " + kafka.url(topic);

        List<JsonNode> predictions = Otol.run(command).records();

        assertThat(predictions).hasSize(2000).isEqualTo(Otol.run(command).records());
        assertThat(predictions.get(1996).get("probability").asDouble()).isGreaterThan(0.9);
        assertThat(predictions.get(1997).get("probability").asDouble()).isLessThan(0.1);
    }

    @Test
    void anOutageLongerThanTheTimeoutLosesNoClick() throws Exception {
        String events = kafka.newTopic(1);
        String clicks = kafka.newTopic(1);
        String options = "--label-timeout 3s --max-delay 0s --idle-timeout 1s --input " + kafka.url(events)
                + " --labels " + kafka.url(clicks);
        long now = System.currentTimeMillis();
        kafka.sendAll(IntStream.range(0, 40)
                .mapToObj(i -> at(events, now + i, impression(i, now + i)))
                .toList());
        try (Otol.Background run = start(options)) {
            run.awaitLines(folder.resolve("predictions"), 40);
        }
        kafka.sendAll(IntStream.range(0, 10)
                .mapToObj(i -> at(clicks, now + 1000 + i, click(4 * i)))
                .toList());
        Thread.sleep(3500);
        long later = System.currentTimeMillis();
        kafka.sendAll(IntStream.range(40, 44)
                .mapToObj(i -> at(events, later, impression(i, later)))
                .toList());

        // The last four are learned although no record follows them.
        try (Otol.Background run = start(options)) {
            JsonNode summary = summaryOf(run.awaitLines(folder.resolve("metrics"), 44));

            assertThat(summary.get("learned").asInt()).isEqualTo(44);
            assertThat(summary.get("expired").asInt()).isEqualTo(34);
            assertThat(summary.get("rejected").asInt()).isZero();
        }
    }

    /** Half of the devices are off by so many seconds, and every impression is clicked a minute after it was sent. */
    @ParameterizedTest
    @ValueSource(ints = {300, -300})
    void aWrongClockCutsNobodysWaitShort(int seconds) throws Exception {
        String topic = kafka.newTopic(1);
        long start = System.currentTimeMillis() - 3_600_000;
        kafka.sendAll(IntStream.range(0, 660)
                .boxed()
                .flatMap(i -> Stream.of(
                                i < 600 ? impression(i, start + 1000L * (i + (i % 10 < 5 ? 0 : seconds))) : "",
                                i >= 60 ? click(i - 60) : "")
                        .filter(value -> !value.isEmpty())
                        .map(value -> at(topic, start + 1000L * i, value)))
                .toList());

        JsonNode summary = Otol.run(
                        CLICKS,
                        "--bounded --label-timeout 2m --predictions /dev/null --summary - --input",
                        kafka.url(topic))
                .records()
                .get(0);

        assertThat(summary.get("learned").asInt()).isEqualTo(600);
        assertThat(summary.get("expired").asInt()).isZero();
        assertThat(summary.get("rejected").asInt()).isZero();
    }

    /** Two devices report every five seconds, and the job reads along. The one that is off sends three readings at a time. */
    @ParameterizedTest
    @ValueSource(ints = {300, 7200, -30})
    void aWrongClockGetsNoReadingRejected(int seconds) throws Exception {
        String topic = kafka.newTopic(1);
        long start = PAST - PAST % 60_000;
        List<ProducerRecord<String, String>> readings = IntStream.range(0, 60)
                .boxed()
                .flatMap(tick -> Stream.concat(
                                Stream.of("right"), Stream.generate(() -> "off").limit(3))
                        .map(key -> at(
                                topic,
                                start + 5000L * tick,
                                "{\"key\":\"" + key + "\",\"y\":1,\"ts\":"
                                        + (start + 5000L * tick + (key.equals("off") ? 1000L * seconds : 0)) + "}")))
                .toList();
        Path buckets = folder.resolve("buckets");
        Path rejected = folder.resolve("rejected");
        kafka.sendAll(readings.subList(0, 112));

        try (Otol.Background run = new Otol.Background(
                "run --every 1m --aggregate count",
                "--checkpoint-interval 200ms --input",
                kafka.url(topic),
                "--predictions",
                buckets,
                "--rejected",
                rejected)) {
            run.awaitLines(buckets, 1);
            kafka.sendAll(readings.subList(112, 240));
            Otol.await("four minutes", () -> Files.readString(buckets).split("right", -1).length > 4);
        }

        assertThat(rejected).isEmptyFile();
        assertThat(Otol.byKey(Otol.read(buckets)).get("right"))
                .allMatch(minute -> minute.get("y").asInt() == 12);
    }
}
