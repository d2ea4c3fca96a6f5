package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.cli.local.CheckpointFolder;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only a JVM of its own shows: signals, temporary files, logs and a small heap. */
@Timeout(300)
class ProcessIT {
    @TempDir
    Path folder;

    /** As the launcher does. */
    private String temporary() throws IOException {
        Path scratch = Files.createDirectories(
                folder.resolve("tmp/otol." + UUID.randomUUID().toString().substring(0, 6)));
        return "-Djava.io.tmpdir=" + scratch + " -Dotol.scratch=" + scratch;
    }

    @Test
    void aDemoThatIsInterruptedLeavesNothing() throws Exception {
        try (Child demo = Child.otol(folder.resolve("out"), temporary(), "demo --events 100000")) {
            demo.awaitOutput("auto: ");
            demo.terminate();
            demo.awaitStatus(130);
            assertThat(demo.output()).doesNotContain("Exception");
        }
        assertThat(folder.resolve("tmp")).isEmptyDirectory();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void standardOutputIsNotAppendedToTheInput() throws Exception {
        File input = Files.writeString(folder.resolve("in.csv"), "x,y\n1,2\n").toFile();
        Process run = new ProcessBuilder(Child.command("", "run --input", input))
                .redirectOutput(ProcessBuilder.Redirect.appendTo(input))
                .start();

        assertThat(run.waitFor()).isEqualTo(2);
        assertThat(input).hasContent("x,y\n1,2\n");
    }

    @Test
    void aHugeLineAndDeepNestingAreRefusedInASmallHeap() throws Exception {
        Path input = folder.resolve("in.jsonl");
        try (Writer out = Files.newBufferedWriter(input)) {
            out.write("{\"x\":\"");
            for (int megabytes = 0; megabytes < 64; megabytes++) {
                out.write("a".repeat(1 << 20));
            }
            out.write("\"}\n" + "{\"a\":".repeat(100_000) + "1" + "}".repeat(100_000) + "\n"
                    + String.join("\n", Streams.labelled(10, 1)));
        }
        try (Child run = Child.otol(folder.resolve("out"), "-Xmx96m", "run --input", input)) {
            run.awaitStatus(0);
            assertThat(run.output())
                    .contains("10 learned", "in.jsonl:1: the record is larger", "in.jsonl:2: the nesting is deeper");
        }
    }

    @Test
    void aRunThatOutgrowsItsHeapIsWarnedAndThenEndsWithTheRemedies() throws Exception {
        Path input = Files.write(folder.resolve("in.jsonl"), Streams.labelled(60_000, 60_000));
        try (Child run = Child.otol(
                folder.resolve("out"),
                "-Xmx96m " + temporary(),
                "run --predictions /dev/null --input",
                input,
                "--checkpoint-dir",
                folder.resolve("state"))) {
            run.awaitStatus(1);
            assertThat(run.output())
                    .containsSubsequence(
                            "memory is running out", "otol: out of memory", "--state-backend rocksdb", "-Xmx");
        }
    }

    @Test
    void aRunThatIsKilledResumesInARenamedFolderWithNoLineLostOrDoubled() throws Exception {
        Path before = Files.createDirectories(folder.resolve("before"));
        Files.write(before.resolve("in"), Streams.labelled(30_000, 50));
        String job =
                "run --state-backend rocksdb --checkpoint-interval 100ms --input %1$s/in --checkpoint-dir %1$s/state --predictions %1$s/out";
        try (Child first = Child.otol(
                folder.resolve("out"),
                temporary(),
                job.formatted(before),
                "-D taskmanager.memory.segment-size=4kb -D execution.checkpointing.data-inline-threshold=0")) {
            first.awaitOutput("target y");
            Otol.await(
                    "a quarter of the predictions",
                    () -> before.resolve("out").toFile().length() > 1_200_000);
        }
        Path after = Files.move(before, folder.resolve("after"));

        assertThat(Otol.run("models --savepoint", after.resolve("state")).records())
                .hasSize(50);
        assertThat(Otol.run(job.formatted(after)).succeeded().err())
                .contains("Resuming from", "30,000 events predicted");
        Otol.run("run --input", after.resolve("in"), "--predictions", folder.resolve("undisturbed"))
                .succeeded();
        assertThat(Files.mismatch(after.resolve("out"), folder.resolve("undisturbed")))
                .isEqualTo(-1);
    }

    /** Its open transaction would otherwise hide the second run's records for 15 minutes. */
    @Test
    void theNextRunClearsAwayTheScratchAndTheTransactionOfAKilledOne() throws Exception {
        Kafka kafka = Kafka.shared();
        String input = kafka.newTopic(1);
        String output = kafka.newTopic(1);
        kafka.send(input, Streams.labelled(5, 1));
        String job = "run --checkpoint-dir none --checkpoint-interval 10m --input " + kafka.url(input)
                + " --predictions " + kafka.url(output);
        try (Child killed = Child.otol(folder.resolve("out"), temporary(), job)) {
            kafka.awaitOpenTransactions(output, 1);
            try (Child beside = Child.otol(folder.resolve("version"), temporary(), "--version")) {
                beside.awaitStatus(0);
            }
            assertThat(folder.resolve("tmp")).as(killed.output()).isDirectoryContaining("glob:**/otol.*");
        }
        try (Child next = Child.otol(folder.resolve("out"), temporary(), job, "--bounded")) {
            next.awaitStatus(0);
        }
        assertThat(folder.resolve("tmp")).isEmptyDirectory();
        assertThat(kafka.openTransactions(output)).isEmpty();
        assertThat(kafka.read(output, 5)).hasSize(5);
    }

    /** Each model holds a matrix of 110 KB, so the checkpoint is larger than the second run's heap. */
    @Test
    void aCheckpointThatDoesNotFitTheHeapResumesOnRocksDb() throws Exception {
        int keys = 1100;
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        String features = Arrays.toString(new Random(1).ints(160, 0, 9).toArray());
        kafka.send(
                topic,
                IntStream.range(0, 6 * keys)
                        .mapToObj(i -> "{\"key\":" + i % keys + ",\"x\":" + features + ",\"y\":1}")
                        .toList());
        Path state = folder.resolve("state");
        String job =
                "run --algorithm ons --matrix full --checkpoint-interval 1s --predictions /dev/null --checkpoint-dir "
                        + state + " --input " + kafka.url(topic);
        try (Child crashed = Child.otol(folder.resolve("out"), "-Xmx1g " + temporary(), job)) {
            crashed.awaitOutput("target y");
            Otol.await("a checkpoint of 110 MB", () -> {
                try {
                    return new CheckpointFolder(state)
                                    .newest().stream()
                                            .flatMap(point -> Stream.ofNullable(
                                                            point.toFile().listFiles())
                                                    .flatMap(Arrays::stream))
                                            .mapToLong(File::length)
                                            .sum()
                            > 110_000_000;
                } catch (UncheckedIOException | UsageException replacedMeanwhile) {
                    return false;
                }
            });
        }
        try (Child resumed =
                Child.otol(folder.resolve("out"), "-Xmx96m " + temporary(), job, "--bounded --state-backend rocksdb")) {
            resumed.awaitStatus(0);
            assertThat(resumed.output()).contains("Resuming from", "6,600 events predicted");
        }
    }

    @Test
    void aCrashedRunOfTheHeapResumesOnRocksDb() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        List<String> lines = Streams.labelled(400, 20);
        kafka.send(topic, lines.subList(0, 200));
        Path state = folder.resolve("state");
        Path predictions = folder.resolve("predictions");
        String job = "run --checkpoint-interval 200ms --input " + kafka.url(topic) + " --predictions " + predictions;
        try (Child first = Child.otol(folder.resolve("out"), temporary(), job, "--checkpoint-dir", state)) {
            first.awaitOutput("target y");
            Otol.await(
                    "a checkpoint with models",
                    () -> Otol.run("models --savepoint", state).out().contains("k19"));
        }
        kafka.send(topic, lines.subList(200, 400));

        try (Otol.Background second = new Otol.Background(
                job,
                "-D execution.checkpointing.data-inline-threshold=0 --state-backend rocksdb --checkpoint-dir",
                state)) {
            Otol.await("a checkpoint of RocksDB", () -> {
                try (Stream<Path> files = Files.walk(state)) {
                    return files.anyMatch(file -> file.getParent().endsWith("shared"));
                } catch (UncheckedIOException cleanedUp) {
                    return false;
                }
            });
            second.awaitLines(predictions, 400).stop().succeeded();
        }
        assertThat(Otol.read(predictions))
                .isEqualTo(Otol.run("run --input", Files.write(folder.resolve("all"), lines))
                        .records());
    }
}
