package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.cli.local.CheckpointFolder;
import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(240)
@Execution(ExecutionMode.CONCURRENT) // Its tests mostly wait.
class KafkaRunsTest {
    private static final String QUICK = "--checkpoint-interval 200ms";
    private static Kafka kafka;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBroker() throws Exception {
        kafka = Kafka.shared();
    }

    private List<JsonNode> fromFile(String options, List<String> lines) throws IOException {
        return Otol.run("run", options, "--input", Files.write(folder.resolve("whole"), lines))
                .records();
    }

    @Test
    void aTableFedIntoATopicGivesThePredictionsOfItsFile() throws Exception {
        List<String> rows = new ArrayList<>(List.of("Store;day;price;town;sold"));
        IntStream.range(0, 2000)
                .forEach(i -> rows.add(i % 5 + ";2026-01-02;" + (i % 9 == 0 ? "NA" : i % 17 + ",25") + ";t" + i % 3
                        + ";" + (i % 17 > 8 ? "yes" : "no")));
        String options = "--time day --algorithm d-ogd --key Store --target sold --task classification";
        List<JsonNode> expected = fromFile(options, rows);
        String output = kafka.newTopic(2);

        Otol.run("feed --key Store --partitions 3 --to", kafka.url("fed"), "--input", folder.resolve("whole"))
                .succeeded();
        Otol.run(
                        "run --bounded --parallelism 2",
                        options,
                        "--input",
                        kafka.url("fed"),
                        "--predictions",
                        kafka.url(output))
                .succeeded();

        assertThat(Otol.byKey(kafka.read(output, 2000))).isEqualTo(Otol.byKey(expected));
    }

    @Test
    void badMessagesAreRejectedWithTheirOffsets() throws Exception {
        String input = kafka.newTopic(1);
        String rejected = kafka.newTopic(1);
        kafka.sendAll(Stream.of("1,2", null, "1,2,3", "\1".repeat(900_000), "3,4")
                .map(value -> new ProducerRecord<>(input, "device", value))
                .toList());

        List<JsonNode> predictions = Otol.run(
                        "run --bounded --key @kafka --columns a,y --delivery at-least-once --input",
                        kafka.url(input),
                        "--rejected",
                        kafka.url(rejected))
                .records();

        assertThat(predictions)
                .extracting(record -> record.get("key").asText() + record.get("t"))
                .containsExactly("device1", "device2");
        List<JsonNode> rejections = kafka.read(rejected, 3);
        assertThat(rejections)
                .extracting(record -> record.get("source").asText().replace(input, ""))
                .containsExactly(" partition 0 offset 1", " partition 0 offset 2", " partition 0 offset 3");
        assertThat(rejections.get(0).get("reason").asText()).contains("tombstone");
        assertThat(rejections.get(2).get("truncated").asBoolean()).isTrue();
    }

    @Test
    void batchesAndChangeEventsOnATopicGiveThePredictionsOfTheirRows() throws Exception {
        List<String> lines = Streams.labelled(5, 1);
        String input = kafka.newTopic(1);
        kafka.sendAll(Stream.of(
                        "[" + lines.get(0) + "," + lines.get(1) + "]",
                        "{\"events\":[" + lines.get(2) + "," + lines.get(3) + "]}",
                        "{\"op\":\"c\",\"after\":" + lines.get(4) + "}")
                .map(value -> new ProducerRecord<String, String>(input, value))
                .toList());

        assertThat(Otol.run("run --bounded --input", kafka.url(input)).records())
                .isEqualTo(fromFile("", lines));
    }

    @Test
    void aJobCanStartAtItsGroupsOffsets() throws Exception {
        String input = kafka.newTopic(1);
        kafka.send(input, Streams.labelled(10, 1));
        assertThat(Otol.run("run --bounded --group nightly --start committed --input", kafka.url(input))
                        .records())
                .hasSize(10);
        kafka.send(input, Streams.labelled(3, 1));
        assertThat(Otol.run("run --bounded --group nightly --start committed --input", kafka.url(input))
                        .records())
                .hasSize(3);
    }

    @Test
    void timeOrderSpansPartitionsAndNeitherIdleOnesNorSpareSubtasksStallIt() throws Exception {
        List<String> lines = Streams.withLateLabels(600, 4, 10, false);
        List<JsonNode> expected = fromFile("--time ts", lines);
        String events = kafka.newTopic(3);
        String labels = kafka.newTopic(1);
        String output = kafka.newTopic(1);
        String metrics = kafka.newTopic(1);
        Random random = new Random(3);
        kafka.sendAll(lines.stream()
                .map(line -> line.contains("\"x\"")
                        ? new ProducerRecord<String, String>(events, random.nextInt(2), null, line)
                        : new ProducerRecord<String, String>(labels, line))
                .toList());

        try (Otol.Background job = new Otol.Background(
                "run --checkpoint-dir none --order time --idle-timeout 2s --parallelism 4",
                QUICK,
                "--input",
                kafka.url(events),
                "--labels",
                kafka.url(labels),
                "--predictions",
                kafka.url(output),
                "--metrics-every 1 --metrics",
                kafka.url(metrics))) {
            assertThat(kafka.read(metrics, 600)).hasSize(600);
            assertThat(Otol.byKey(kafka.read(output, 600))).isEqualTo(Otol.byKey(expected));
            assertThat(job.stop().succeeded().err()).contains("600 events predicted and 600 learned");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ot-ogd", "auto"})
    void aSavepointOnTheHeapResumesRescaledOnRocksDbWithItsPendingLabels(String algorithm) throws Exception {
        List<String> lines = Streams.withLateLabels(2000, 10, 50, true);
        List<JsonNode> expected = fromFile("--algorithm " + algorithm, lines);
        String input = kafka.newTopic(2);
        String output = kafka.newTopic(2);
        String job = "run " + QUICK + " --input " + kafka.url(input) + " --predictions " + kafka.url(output)
                + " --checkpoint-dir " + folder.resolve("state");

        kafka.send(input, lines.subList(0, 1949));
        try (Otol.Background first = new Otol.Background(job, "--algorithm", algorithm)) {
            kafka.read(output, 1000);
            assertThat(first.stop().succeeded().err())
                    .contains("1,000 events predicted and 949 learned", "The savepoint is in");
        }
        assertThat(Otol.run("models --savepoint", folder.resolve("state")).records().stream()
                        .mapToInt(model -> model.get("t").asInt())
                        .sum())
                .isEqualTo(949);
        Otol.Result refused = Otol.run(job, "--algorithm ons");
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains("--algorithm was " + algorithm, "--fresh");

        kafka.send(input, lines.subList(1949, lines.size()));
        try (Otol.Background second =
                new Otol.Background(job, "--parallelism 2 --state-backend rocksdb --algorithm", algorithm)) {
            assertThat(Otol.byKey(kafka.read(output, 2000))).isEqualTo(Otol.byKey(expected));
            assertThat(second.stop().succeeded().err()).contains("2,000 events predicted", "0 records rejected");
        }
        Path newest = new CheckpointFolder(folder.resolve("state")).require("");
        Files.setLastModifiedTime(newest.resolve("_metadata"), FileTime.fromMillis(0));
        assertThat(Otol.run(job, "--algorithm", algorithm).err())
                .as("after a careless copy")
                .contains("cannot tell which savepoint");
    }

    @Test
    void aStopExportsTheModelsAndTheJobCanBeResumedToAnEnd() throws Exception {
        List<String> lines = Streams.labelled(90, 3);
        String input = kafka.newTopic(2);
        String output = kafka.newTopic(1);
        String job = "run " + QUICK + " --input " + kafka.url(input) + " --predictions " + kafka.url(output)
                + " --checkpoint-dir " + folder.resolve("state") + " --models " + folder.resolve("models");
        kafka.send(input, lines.subList(0, 60));
        try (Otol.Background first = new Otol.Background(job)) {
            kafka.read(output, 60);
            first.stop().succeeded();
        }
        assertThat(Otol.read(folder.resolve("models")))
                .extracting(model -> model.get("t").asInt())
                .containsExactly(20, 20, 20);

        kafka.send(input, lines.subList(60, 90));
        assertThat(Otol.run(job, "--bounded").succeeded().err()).contains("Resuming from", "90 events predicted");
        assertThat(kafka.read(output, 90)).hasSize(90);
        assertThat(Otol.read(folder.resolve("models")))
                .extracting(model -> model.get("t").asInt())
                .containsExactly(30, 30, 30);
        assertThat(Otol.run(job, "--bounded").succeeded().err())
                .as("the savepoint is from the middle of a run that has ended")
                .contains("a new job");
    }

    @Test
    void theWebUiShowsMetricsForAllKeysTogether() throws Exception {
        String input = kafka.newTopic(1);
        String output = kafka.newTopic(1);
        kafka.send(input, Streams.withLateLabels(100, 10, 30, true).subList(0, 170));
        int port = Loopback.freePort(0);
        try (Otol.Background job = new Otol.Background(
                "run --checkpoint-dir none -D metrics.fetcher.update-interval=100ms",
                QUICK,
                "--web-ui",
                port,
                "--input",
                kafka.url(input),
                "--predictions",
                kafka.url(output))) {
            kafka.read(output, 100);
            assertThat(fetch(port, "/")).contains("Apache Flink");
            String jobPath =
                    "/jobs/" + Otol.parse(fetch(port, "/jobs")).at("/jobs/0/id").asText();
            JsonNode learner = StreamSupport.stream(
                            Otol.parse(fetch(port, jobPath)).get("vertices").spliterator(), false)
                    .filter(vertex -> vertex.get("name").asText().startsWith("learn"))
                    .findAny()
                    .orElseThrow();
            String metrics = jobPath + "/vertices/" + learner.get("id").asText() + "/metrics";
            Otol.await(
                    "the metrics",
                    () -> Otol.parse(
                                    fetch(
                                            port,
                                            metrics
                                                    + "?get=0.learn.otol.pendingLabels,0.learn.otol.events,0.learn.otol.learned"))
                            .findValuesAsText("value")
                            .equals(List.of("30", "100", "70")));
            assertThat(fetch(port, metrics))
                    .contains("otol.loss", "otol.dRegret", "otol.rejected")
                    .doesNotContain("k1");
            job.stop().succeeded();
        }
    }

    @Test
    void aMissingTopicOrBrokerGetsOneLine() throws Exception {
        String near = kafka.newTopic(1);
        Otol.Result topic = Otol.run("run --input", kafka.url(near + "s"));
        Otol.Result broker = Otol.run(
                "run --input kafka://127.0.0.1:" + Loopback.freePort(0) + "/events --kafka-config",
                Files.writeString(folder.resolve("client"), "default.api.timeout.ms=500"));
        assertThat(List.of(topic.status(), broker.status())).containsOnly(2);
        assertThat(topic.err()).hasLineCount(1).contains("has no topic", "the nearest are " + near);
        assertThat(broker.err()).hasLineCount(1).contains("no Kafka broker answers");
    }

    private static String fetch(int port, String path) throws IOException {
        try (InputStream in =
                URI.create("http://127.0.0.1:" + port + path).toURL().openStream()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
