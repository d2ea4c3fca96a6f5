package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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

    @Test
    void aBrokerThatIsOutOfReachForLongerThanTheTimeoutLosesNoClick() throws Exception {
        LocalBroker broker = new LocalBroker(0, folder.resolve("broker"), Map.of());
        Kafka own = new Kafka(broker.address(), Map.of());
        String topic = own.newTopic(1);
        long now = System.currentTimeMillis();
        own.sendAll(IntStream.range(0, 8)
                .mapToObj(i -> at(topic, now + i, impression(i, now + i)))
                .toList());
        try (Otol.Background run =
                start("--label-timeout 4s --max-delay 4s --idle-timeout 1s --input " + own.url(topic))) {
            run.awaitLines(folder.resolve("predictions"), 8);
            broker.close();
            Thread.sleep(9000);
            broker = new LocalBroker(
                    Integer.parseInt(own.address().replaceFirst(".*:", "")), folder.resolve("broker"), Map.of());
            own.sendAll(List.of(at(topic, now + 1000, click(0)), at(topic, now + 1000, click(4))));
            JsonNode summary = summaryOf(run.awaitLines(folder.resolve("metrics"), 8));
            assertThat(summary.get("expired").asInt()).isEqualTo(6);
            assertThat(summary.get("rejected").asInt()).isZero();
        } finally {
            broker.close();
        }
    }

    @Test
    void aPartitionThatEndsInAnAbortedTransactionDoesNotStopTheTime() throws Exception {
        String topic = kafka.newTopic(1);
        try (KafkaProducer<String, String> producer = kafka.transactionalProducer()) {
            for (int id = 0; id < 8; id++) {
                producer.beginTransaction();
                producer.send(at(topic, PAST + id, impression(id, PAST + id))).get();
                if (id < 5) {
                    producer.commitTransaction();
                } else {
                    producer.abortTransaction();
                }
            }
        }
        try (Otol.Background run =
                start("--label-timeout 1s --max-delay 0s --idle-timeout 1s --input " + kafka.url(topic))) {
            assertThat(summaryOf(run.awaitLines(folder.resolve("metrics"), 5))
                            .get("expired")
                            .asInt())
                    .isEqualTo(5);
        }
    }

    private static String reading(String key, long time) {
        return "{\"key\":\"" + key + "\",\"y\":1,\"ts\":" + time + "}";
    }

    @Test
    void aNewPartitionIsFoundBeforeItsEventsAreLate() throws Exception {
        String topic = kafka.newTopic(1);
        Path buckets = folder.resolve("buckets");
        Path rejected = folder.resolve("rejected");
        kafka.sendAll(IntStream.range(0, 10)
                .mapToObj(i -> at(topic, PAST + 1000L * i, reading("old", PAST + 1000L * i)))
                .toList());
        try (Otol.Background run = new Otol.Background(
                        "run --every 1s --aggregate count --input",
                        kafka.url(topic),
                        "--predictions",
                        buckets,
                        "--rejected",
                        rejected);
                Admin admin = kafka.admin()) {
            run.awaitLines(buckets, 1);
            admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(2)))
                    .all()
                    .get();
            for (long time = PAST + 10_000; time < PAST + 18_000; time += 1000) {
                kafka.sendAll(List.of(
                        at(topic, time, reading("old", time)),
                        new ProducerRecord<>(topic, 1, time, null, reading("new", time))));
                Thread.sleep(800);
            }
            Otol.await("the new key", () -> Files.readString(buckets).contains("new") || Files.size(rejected) > 0);
        }
        assertThat(rejected).isEmptyFile();
        assertThat(Otol.byKey(Otol.read(buckets)).get("new").get(0).get("ts").asLong())
                .isEqualTo(PAST + 10_000);
    }

    /** @param sentAtOnce whether the history is fed only now, so that the clicks' timestamps say nothing */
    @ParameterizedTest
    @CsvSource({"--bounded, false", "--bounded, true", "--idle-timeout 1s, false", "--idle-timeout 1s, true"})
    void aReplayOfTwoTopicsIsMergedByTime(String ending, boolean sentAtOnce) throws Exception {
        String events = kafka.newTopic(1);
        String clicks = kafka.newTopic(1);
        long now = System.currentTimeMillis();
        kafka.sendAll(IntStream.range(0, 2000)
                .mapToObj(i -> at(events, sentAtOnce ? now : PAST + 1000L * i, impression(i, PAST + 1000L * i)))
                .toList());
        kafka.sendAll(IntStream.range(0, 500)
                .mapToObj(i -> at(clicks, sentAtOnce ? now : PAST + 4000L * i + 5500, click(4 * i)))
                .toList());
        String both = kafka.newTopic(1);
        kafka.send(both, history(2000));
        List<JsonNode> expected = Otol.run(CLICKS, "--bounded --label-timeout 1m --input", kafka.url(both))
                .records();

        try (Otol.Background run =
                start(ending + " --label-timeout 1m --input " + kafka.url(events) + " --labels " + kafka.url(clicks))) {
            run.awaitLines(folder.resolve("predictions"), 2000);
        }
        // The watermarks of one topic follow its events, and those of a merge lead them.
        assertThat(Otol.read(folder.resolve("predictions")))
                .zipSatisfy(
                        expected,
                        (merged, alone) -> assertThat(merged.get("t").asInt())
                                .isCloseTo(alone.get("t").asInt(), within(2)));
        assertThat(Otol.read(folder.resolve("predictions"))
                        .get(1996)
                        .get("probability")
                        .asDouble())
                .isGreaterThan(0.9);
    }

    @Test
    void aFileOfLabelsThatHasEndedDoesNotEndTheTopicsTime() throws Exception {
        String topic = kafka.newTopic(1);
        Path clicks = Files.writeString(folder.resolve("clicks.jsonl"), click(0) + "\n");
        long now = System.currentTimeMillis();
        kafka.sendAll(IntStream.range(0, 4)
                .mapToObj(i -> at(topic, now, impression(i, now)))
                .toList());
        try (Otol.Background run =
                start("--label-timeout 1h --idle-timeout 1s --input " + kafka.url(topic) + " --labels " + clicks)) {
            run.awaitLines(folder.resolve("predictions"), 4);
            Thread.sleep(3000);
        }
        assertThat(folder.resolve("metrics")).isEmptyFile();
    }

    @Test
    void withoutAnyOptionAnEventWaitsForADayOfTheEventsTime() throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(
                topic,
                Stream.concat(
                                IntStream.range(0, 30).mapToObj(i -> impression(i, PAST + 3_600_000L * i)),
                                Stream.of(click(1), click(20)))
                        .toList());
        JsonNode summary = Otol.run("run --bounded --predictions /dev/null --summary - --input", kafka.url(topic))
                .records()
                .get(0);
        assertThat(summary.get("learned").asInt()).isEqualTo(1);
        assertThat(summary.get("rejected").asInt()).isEqualTo(1);
    }

    /** Every fifth day is a promotion, which doubles the sales, and the plans for the next days come before the last of them. */
    @ParameterizedTest
    @ValueSource(strings = {"--order time", "--every 1d --aggregate sum", "--every 1d --aggregate sum --global"})
    void plansWorkOnAnEndlessTopic(String order) throws Exception {
        String topic = kafka.newTopic(1);
        long day = 86_400_000;
        long start = PAST - PAST % day;
        IntFunction<String> row = i -> "{\"key\":\"k\",\"ts\":" + (start + i * day + (i == 100 ? 60_000 : 0))
                + ",\"promotion\":" + (i % 5 == 0 ? 1 : 0);
        IntFunction<ProducerRecord<String, String>> sale = i -> at(
                topic, start + i * day + 60_000, row.apply(i) + ",\"y\":" + ((i % 5 == 0 ? 200 : 100) + i % 3) + "}");
        kafka.sendAll(Stream.of(
                        IntStream.range(0, 97).mapToObj(sale),
                        IntStream.range(98, 106).mapToObj(i -> at(topic, start + 96 * day, row.apply(i) + "}")),
                        IntStream.of(97, 99, 100).mapToObj(sale))
                .flatMap(part -> part)
                .toList());
        Path forecasts = folder.resolve("forecasts");
        Path rejected = folder.resolve("rejected");
        try (Otol.Background run = new Otol.Background(
                "run --features promotion --forecast 7 --forecast-every 1 --predictions /dev/null",
                order,
                "--input",
                kafka.url(topic),
                "--forecasts",
                forecasts,
                "--rejected",
                rejected)) {
            Otol.await(
                    "the last day's forecast",
                    () -> Files.exists(forecasts)
                            && Files.readString(forecasts).contains("\"from\":" + (start + 99 * day)));
            run.stop().succeeded();
        }
        assertThat(rejected).isEmptyFile();
        assertThat(Otol.read(forecasts))
                .filteredOn(step -> step.get("from").asLong() == start + 97 * day
                        && step.get("ts").asLong() == start + 100 * day)
                .singleElement()
                .satisfies(step -> assertThat(step.get("prediction").asDouble()).isBetween(180.0, 220.0));
        // A day that was planned and had no sale is a 0 among buckets.
        assertThat(Otol.read(forecasts).stream()
                        .anyMatch(step -> step.get("from").asLong() == start + 98 * day))
                .isEqualTo(order.contains("every"));
    }

    @Test
    void liveClicksAreNotLostWhileAReplayEnds() throws Exception {
        String events = kafka.newTopic(1);
        String clicks = kafka.newTopic(1);
        kafka.send(
                events,
                IntStream.range(0, 100)
                        .mapToObj(i -> impression(i, PAST + 1000L * i))
                        .toList());
        try (Otol.Background run = start("--label-timeout 1m --idle-timeout 1s --input " + kafka.url(events)
                + " --labels " + kafka.url(clicks))) {
            run.awaitLines(folder.resolve("predictions"), 100);
            kafka.send(clicks, List.of(click(500)));
            Thread.sleep(1000);
            kafka.send(
                    events,
                    Stream.concat(
                                    IntStream.range(100, 500).mapToObj(i -> impression(i, PAST + 1000L * i)),
                                    Stream.of(impression(500, PAST + 500_000)))
                            .toList());
            assertThat(summaryOf(run.awaitLines(folder.resolve("predictions"), 501))
                            .get("rejected")
                            .asInt())
                    .isZero();
        }
    }

    @Test
    void aDeviceThatLagsIsWaitedForFromItsFirstReading() throws Exception {
        String topic = kafka.newTopic(1);
        Path buckets = folder.resolve("buckets");
        Path rejected = folder.resolve("rejected");
        IntFunction<ProducerRecord<String, String>> right =
                second -> at(topic, PAST + 1000L * second, reading("right", PAST + 1000L * second));
        kafka.sendAll(IntStream.range(0, 100).mapToObj(right).toList());
        try (Otol.Background run = new Otol.Background(
                "run --every 5s --aggregate count --input",
                kafka.url(topic),
                "--predictions",
                buckets,
                "--rejected",
                rejected)) {
            run.awaitLines(buckets, 18);
            kafka.sendAll(IntStream.range(100, 200)
                    .boxed()
                    .flatMap(second -> Stream.of(
                            at(topic, PAST + 1000L * second, reading("slow", PAST + 1000L * (second - 30))),
                            right.apply(second)))
                    .toList());
            Otol.await("its buckets", () -> Files.readString(buckets).split("slow", -1).length > 15);
        }
        assertThat(rejected).isEmptyFile();
        assertThat(Otol.byKey(Otol.read(buckets)).get("slow"))
                .allMatch(bucket -> bucket.get("y").asInt() == 5);
    }
}
