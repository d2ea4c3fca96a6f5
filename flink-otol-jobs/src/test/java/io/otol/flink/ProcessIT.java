package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.testing.Child;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What only a JVM of its own shows: signals, temporary files, logs and a small heap. */
@Timeout(300)
class ProcessIT {
    @TempDir
    Path folder;

    private String temporary() throws IOException {
        Path scratch = Files.createDirectories(folder.resolve("tmp/own"));
        return "-Djava.io.tmpdir=" + scratch + " -Dotol.scratch=" + scratch;
    }

    @Test
    void aDemoThatIsInterruptedLeavesNothing() throws Exception {
        try (Child demo = Child.otol(folder.resolve("out"), temporary(), "demo --events 300000")) {
            demo.awaitOutput("auto: ");
            demo.terminate();
            demo.awaitStatus(130);
            assertThat(demo.output()).doesNotContain("Exception");
        }
        assertThat(folder.resolve("tmp")).isEmptyDirectory();
    }

    @Test
    void aHugeLineAndDeepNestingAreRefusedInASmallHeap() throws Exception {
        Path input = folder.resolve("in.jsonl");
        try (Writer out = Files.newBufferedWriter(input)) {
            out.write("{\"x\":\"");
            for (int megabytes = 0; megabytes < 200; megabytes++) {
                out.write("a".repeat(1 << 20));
            }
            out.write("\"}\n" + "{\"a\":".repeat(100_000) + "1" + "}".repeat(100_000) + "\n"
                    + String.join("\n", Streams.labelled(10, 1)));
        }
        try (Child run = Child.otol(folder.resolve("out"), "-Xmx512m", "run --input", input)) {
            run.awaitStatus(0);
            assertThat(run.output())
                    .contains("10 learned", "in.jsonl:1: the record is larger", "in.jsonl:2: the nesting is deeper");
        }
    }

    @Test
    void aRunThatOutgrowsItsHeapIsWarnedAndThenEndsWithTheRemedies() throws Exception {
        Path input = Files.write(folder.resolve("in.jsonl"), Streams.labelled(200_000, 200_000));
        try (Child run = Child.otol(
                folder.resolve("out"),
                "-Xmx160m " + temporary(),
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
    void aRunThatIsKilledResumesFromItsCheckpointsWithNoLineLostOrDoubled() throws Exception {
        Path input = Files.write(folder.resolve("in.jsonl"), Streams.labelled(200_000, 50));
        Path state = folder.resolve("state");
        Path predictions = folder.resolve("predictions");
        Object[] words = {
            "run --checkpoint-interval 100ms --input", input, "--checkpoint-dir", state, "--predictions", predictions
        };
        try (Child first = Child.otol(folder.resolve("out"), temporary(), words)) {
            first.awaitOutput("target y");
            Otol.await(
                    "a quarter of the predictions", () -> predictions.toFile().length() > 8_000_000);
        }
        assertThat(Otol.run("models --savepoint", state).records()).hasSize(50);
        assertThat(Otol.run(words).succeeded().err()).contains("Resuming from", "200,000 events predicted");
        Otol.run("run --input", input, "--predictions", folder.resolve("undisturbed"))
                .succeeded();
        assertThat(Files.mismatch(predictions, folder.resolve("undisturbed"))).isEqualTo(-1);
    }

    @Test
    void aBrokerThatDemandsSaslIsUsedAndNoSecretIsShown() throws Exception {
        String secret = "tiger-lily-42";
        String login = "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"otol\" password=\""
                + secret + "\"";
        Map<String, String> server = Map.of(
                "listener.security.protocol.map",
                "CLIENTS:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms",
                "PLAIN",
                "sasl.mechanism.inter.broker.protocol",
                "PLAIN",
                "listener.name.clients.plain.sasl.jaas.config",
                login + " user_otol=\"" + secret + "\";");
        String properties = "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.jaas.config=" + login + ";";
        Path config = Files.writeString(folder.resolve("client.properties"), properties);
        try (LocalBroker broker = new LocalBroker(0, folder.resolve("kafka"), server)) {
            Otol.run("feed --events 500 --to", broker.topic("in"), "--kafka-config", config)
                    .succeeded();
            try (Child run = Child.otol(
                    folder.resolve("out"),
                    "",
                    "run --bounded --input",
                    broker.topic("in"),
                    "--predictions",
                    broker.topic("out"),
                    "--kafka-config",
                    config,
                    "--log",
                    folder.resolve("log"),
                    "--report",
                    folder.resolve("report"))) {
                run.awaitStatus(0);
            }
            Map<String, String> client = Map.of(
                    "security.protocol", "SASL_PLAINTEXT", "sasl.mechanism", "PLAIN", "sasl.jaas.config", login + ";");
            assertThat(new Kafka(broker.address(), client).read("out", 500)).hasSize(500);
            assertThat(folder.resolve("log")).content().contains("sasl.jaas.config");
            Stream.of("out", "log", "report")
                    .forEach(name -> assertThat(folder.resolve(name)).content().doesNotContain(secret));

            for (String wrong : List.of(
                    properties.replace("\"otol", "\"other"),
                    properties.replace("password=\"" + secret + "\"", secret))) {
                Otol.Result refused =
                        Otol.run("run --input", broker.topic("in"), "--kafka-config", Files.writeString(config, wrong));
                assertThat(refused.status()).isEqualTo(2);
                assertThat(refused.err()).hasLineCount(1).doesNotContain(secret);
            }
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

        Otol.Result refused = Otol.run(job, "--state-backend rocksdb --from-savepoint", state);
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains("it takes a savepoint", "--checkpoint-dir and Ctrl-C");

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
