package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** What has become of a topic while its job stood still. */
@Timeout(120)
@Execution(ExecutionMode.CONCURRENT) // Its tests mostly wait.
class TopicResumeTest {
    private static Kafka kafka;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBroker() throws Exception {
        kafka = Kafka.shared();
    }

    private Path output() {
        return folder.resolve("predictions");
    }

    private String job(String topic) {
        return "run --algorithm ogd --checkpoint-interval 100ms --input " + kafka.url(topic) + " --predictions "
                + output() + " --checkpoint-dir " + folder.resolve("state");
    }

    /** Stops once the output has so many lines, and returns what the run said. */
    private String runUntil(int lines, Object... words) throws Exception {
        try (Otol.Background job = new Otol.Background(words)) {
            return job.awaitLines(output(), lines).stop().succeeded().err();
        }
    }

    @Test
    void deletedMessagesStopTheResumeUntilTheGapIsAccepted() throws Exception {
        String topic = kafka.newTopic(1);
        String job = job(topic) + " --start 2020-01-01";
        kafka.send(topic, Streams.labelled(10, 1));
        runUntil(10, job);
        kafka.send(topic, Streams.labelled(1000, 1));
        kafka.deleteBefore(topic, 1007);

        Otol.Result refused = Otol.run(job, "--bounded");
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err())
                .contains(topic, "offsets 10 to 1006 of partition 0 are deleted, a gap of 997", "--accept-loss");
        assertThat(Otol.run(job, "--bounded --accept-loss").succeeded().err())
                .contains("a gap of 997", "13 events predicted");
    }

    @Test
    void soDoesATopicThatWasMadeAgainEvenIfItIsLongerNow() throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(topic, Streams.labelled(10, 1));
        runUntil(10, job(topic));
        try (Admin admin = kafka.admin()) {
            admin.deleteTopics(List.of(topic)).all().get();
        }
        kafka.send(kafka.newTopic(topic, 1, Map.of()), Streams.labelled(25, 1));

        Otol.Result refused = Otol.run(job(topic), "--bounded");
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains(topic, "deleted and made again", "offset 10");
        assertThat(Otol.run(job(topic), "--bounded --accept-loss").succeeded().err())
                .contains("35 events predicted");
    }

    @Test
    void aNameStandsForTheSameFieldAfterARestart() throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(topic, List.of("{\"a\":1,\"Temp\":5}"));
        runUntil(1, job(topic), "--target temp");
        kafka.deleteBefore(topic, 1);
        kafka.send(topic, List.of("{\"a\":1,\"Temp\":6,\"temp\":-1}"));

        assertThat(Otol.run(job(topic), "--target temp --bounded").succeeded().err())
                .contains("'temp' still stands for the field 'Temp'");
        assertThat(Otol.read(output()))
                .extracting(record -> record.get("y").asInt())
                .containsExactly(5, 6);
    }

    @Test
    void aBoundedJobThatIsResumedWithoutItsEndGoesPastItInEveryPartition() throws Exception {
        String topic = kafka.newTopic(3);
        Function<Integer, List<ProducerRecord<String, String>>> round = y -> IntStream.range(0, 3)
                .mapToObj(partition -> new ProducerRecord<String, String>(
                        topic, partition, null, "{\"key\":" + partition + ",\"a\":1,\"y\":" + y + "}"))
                .toList();
        kafka.sendAll(round.apply(1));
        // An open transaction keeps one partition from its end, while the others reach theirs.
        try (KafkaProducer<String, String> slow = kafka.transactionalProducer()) {
            slow.beginTransaction();
            slow.send(round.apply(0).get(2)).get();
            runUntil(3, job(topic), "--bounded --parallelism 2");
            slow.abortTransaction();
        }
        kafka.sendAll(round.apply(2));
        runUntil(6, job(topic), "--parallelism 2");
        kafka.sendAll(round.apply(3));
        Otol.run(job(topic), "--bounded").succeeded();

        assertThat(Otol.byKey(Otol.read(output())).values())
                .hasSize(3)
                .allSatisfy(records -> assertThat(records)
                        .extracting(record -> record.get("y").asInt())
                        .containsExactly(1, 2, 3));
    }

    @Test
    void aTopicThatFlinkHasClosedForGoodIsNamed() throws Exception {
        String topic = kafka.newTopic(1);
        String labels = kafka.newTopic(1);
        String job = job(topic) + " --labels " + kafka.url(labels);
        // The first is let through once the labels have ended and later events have come.
        kafka.sendAll(IntStream.range(0, 4)
                .mapToObj(i -> new ProducerRecord<String, String>(
                        topic,
                        0,
                        10_000L * (i + 1),
                        null,
                        Streams.labelled(4, 1).get(i)))
                .toList());
        try (KafkaProducer<String, String> slow = kafka.transactionalProducer()) {
            slow.beginTransaction();
            slow.send(new ProducerRecord<>(topic, "{}")).get();
            try (Otol.Background first = new Otol.Background(job, "--bounded")) {
                first.awaitLines(output(), 1);
                long before = checkpointsSoFar();
                Otol.await("the labels' end", () -> checkpointsSoFar() > before + 4);
                first.stop().succeeded();
            }
            slow.abortTransaction();
        }

        Otol.Result refused = Otol.run(job);
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains(labels, "to its end under --bounded");
    }

    private long checkpointsSoFar() throws IOException {
        try (Stream<Path> jobs = Files.list(folder.resolve("state"))) {
            return jobs.filter(Files::isDirectory)
                    .flatMap(job -> Stream.of(job.toFile().list()))
                    .filter(name -> name.startsWith("chk-"))
                    .mapToLong(name -> Long.parseLong(name.substring(4)))
                    .max()
                    .orElse(0);
        }
    }

    @Test
    void aBacktestResumesRescaledWithItsSeasonsAndItsWaitingLabelsAndForecastsIntoATopic() throws Exception {
        List<String> lines = Streams.hourly(1200, 4);
        String topic = kafka.newTopic(2);
        String forecasts = kafka.newTopic(1);
        String options = "--label-delay 24h --forecast 3 --forecast-every 0";
        String job = job(topic).replace("ogd", "auto") + " " + options + " --forecasts " + kafka.url(forecasts);
        kafka.send(topic, lines.subList(0, 800));
        runUntil(800, job);
        Otol.run("models --savepoint", folder.resolve("state"), "--models", folder.resolve("models"))
                .succeeded();
        kafka.send(topic, lines.subList(800, 1200));
        Otol.run(job, "--bounded --parallelism 3 --state-backend rocksdb").succeeded();

        List<JsonNode> whole = Otol.run(
                        "run",
                        options,
                        "--input",
                        Files.write(folder.resolve("all"), lines),
                        "--forecasts",
                        folder.resolve("f"))
                .records();
        assertThat(Otol.byKey(Otol.read(output()))).isEqualTo(Otol.byKey(whole));
        assertThat(Otol.byKey(kafka.read(forecasts, 12))).isEqualTo(Otol.byKey(Otol.read(folder.resolve("f"))));
        assertThat(Otol.run(
                                "run --label-delay 24h --warm-start",
                                folder.resolve("models"),
                                "--input",
                                Files.write(folder.resolve("rest"), lines.subList(800, 1200)))
                        .records())
                .isEqualTo(whole.subList(800, 1200));
    }

    @Test
    void onForStTheStopTakesTheSavepointThatItHas() throws Exception {
        String topic = kafka.newTopic(1);
        String job = job(topic) + " -D state.backend.type=forst";
        kafka.send(topic, Streams.labelled(10, 1));
        assertThat(runUntil(10, job)).contains("The savepoint is in");
        kafka.send(topic, Streams.labelled(1, 1));
        Otol.run(job, "--bounded").succeeded();

        assertThat(Otol.read(output()).get(10).get("t").asInt()).isEqualTo(11);
    }

    @Test
    void aSavepointThatCannotBeTakenEndsTheRunWithTheReason() throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(topic, Streams.labelled(1, 1));
        try (Otol.Background job = new Otol.Background(job(topic), "--checkpoint-interval 1h")) {
            job.awaitLines(output(), 1);
            Files.move(folder.resolve("state"), folder.resolve("moved"));
            Files.createSymbolicLink(folder.resolve("state"), folder.resolve("unmounted/state"));

            Otol.Result result = job.stop();
            assertThat(result.status()).isEqualTo(1);
            assertThat(result.err())
                    .contains(
                            "no savepoint could be taken",
                            folder.resolve("state").toString());
        }
    }

    @Test
    void checkpointsOnRocksDbShareTheirFiles() throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(topic, Streams.labelled(100, 50));
        try (Otol.Background job = new Otol.Background(
                job(topic), "--state-backend rocksdb -D execution.checkpointing.data-inline-threshold=0")) {
            job.awaitLines(output(), 100);
            long before = checkpointsSoFar();
            Otol.await("a checkpoint", () -> checkpointsSoFar() > before + 1);

            try (Stream<Path> jobs = Files.list(folder.resolve("state"))) {
                assertThat(jobs.filter(Files::isDirectory)
                                .findAny()
                                .orElseThrow()
                                .resolve("shared"))
                        .isNotEmptyDirectory();
            }
        }
    }

    @Test
    void spareSubtasksDoNotHoldUpTimeOrderEvenIfNoPartitionIsEverTakenForIdle() throws Exception {
        String topic = kafka.newTopic(1);
        kafka.send(topic, Streams.labelled(100, 2));

        assertThat(runUntil(94, job(topic), "--order time --idle-timeout 0 --parallelism 3"))
                .contains("94 events predicted");
    }

    @Test
    void aWildTimeIsRejectedAndItsKeyAndTheOthersGoOnInOrder() throws Exception {
        List<String> lines = Streams.labelled(200, 2);
        List<String> shuffled = new ArrayList<>(lines.subList(100, 200));
        IntStream.range(0, 25).forEach(i -> Collections.swap(shuffled, 4 * i, 4 * i + 2));
        String topic = kafka.newTopic(1);
        kafka.send(topic, lines.subList(0, 100));
        kafka.send(topic, List.of("{\"key\":\"k0\",\"ts\":\"2096-01-01T00:00:00Z\",\"x\":[1,2,3],\"y\":1}"));
        Path rejected = folder.resolve("rejected");
        try (Otol.Background job =
                new Otol.Background(job(topic), "--order time --idle-timeout 300ms --rejected", rejected)) {
            job.awaitLines(output(), 100).awaitLines(rejected, 1);
            kafka.send(topic, shuffled);
            job.awaitLines(output(), 200).stop().succeeded();
        }

        assertThat(Otol.read(rejected)).singleElement().asString().contains("2096-01-01T00:00:00Z lies far ahead");
        assertThat(Otol.byKey(Otol.read(output())))
                .isEqualTo(Otol.byKey(
                        Otol.run("run --algorithm ogd --time ts --input", Files.write(folder.resolve("all"), lines))
                                .records()));
    }
}
