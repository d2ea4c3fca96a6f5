package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class BucketsIT {
    private static final String OPTIONS = "run --key store,item --every 1h --aggregate sum --forecast 3";
    private static final int PARTITIONS = 3;

    @TempDir
    Path folder;

    /** Ten days of sales. One store falls silent for good, and all do for a night. */
    private static List<String> sales() {
        Random random = new Random(5);
        return IntStream.range(0, 2400)
                .filter(i -> i < 1500 || i > 1620)
                .mapToObj(i -> "{\"ts\":%d,\"store\":\"s%d\",\"item\":\"i%d\",\"y\":%d}"
                        .formatted(
                                1_767_571_200 + 360 * i,
                                random.nextInt(i < 700 ? 3 : 2),
                                random.nextInt(2),
                                1 + random.nextInt(5)))
                .toList();
    }

    private static void send(Kafka kafka, String topic, List<String> sales) throws Exception {
        kafka.sendAll(IntStream.range(0, sales.size())
                .mapToObj(i -> new ProducerRecord<String, String>(topic, i % PARTITIONS, null, sales.get(i)))
                .toList());
    }

    private static long checkpoints(Path state) throws IOException {
        try (Stream<Path> files = Files.walk(state)) {
            return files.filter(file -> file.endsWith("_metadata"))
                    .mapToLong(file -> Long.parseLong(
                            file.getParent().getFileName().toString().replace("chk-", "")))
                    .max()
                    .orElse(0);
        } catch (UncheckedIOException | NoSuchFileException deletedMeanwhile) {
            return 0;
        }
    }

    @Test
    void aTopicGivesTheBucketsOfItsFileThroughAKillAndARescale() throws Exception {
        List<String> sales = sales();
        List<JsonNode> expected = Otol.run(
                        OPTIONS, "--forecasts /dev/null --input", Files.write(folder.resolve("sales"), sales))
                .records();
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(PARTITIONS);
        Path out = folder.resolve("out");
        Path state = folder.resolve("state");
        Object[] job = {
            OPTIONS,
            "--forecasts /dev/null --idle-timeout 0 --checkpoint-interval 200ms --input",
            kafka.url(topic),
            "--predictions",
            out,
            "--checkpoint-dir",
            state
        };

        send(kafka, topic, sales.subList(0, 1005));
        try (Child killed = Child.otol(folder.resolve("log"), "", job)) {
            Otol.await(
                    "half of the buckets",
                    () -> Files.exists(out) && Files.readAllLines(out).size() > 500);
            long before = checkpoints(state);
            Otol.await("a checkpoint with open buckets", () -> checkpoints(state) > before + 1);
            assertThat(killed.output()).doesNotContain("late");
        }
        send(kafka, topic, sales.subList(1005, sales.size()));
        Otol.Result resumed = Otol.run(
                        Stream.concat(Stream.of(job), Stream.of("--bounded --parallelism 3 --state-backend heap"))
                                .toArray())
                .succeeded();

        assertThat(resumed.err()).containsIgnoringCase("resum").doesNotContain("Nothing to resume");
        assertThat(expected)
                .filteredOn(bucket -> bucket.path("y").asInt(-1) == 0)
                .hasSizeGreaterThan(400);
        assertThat(Otol.byKey(Otol.read(out))).isEqualTo(Otol.byKey(expected));
    }
}
