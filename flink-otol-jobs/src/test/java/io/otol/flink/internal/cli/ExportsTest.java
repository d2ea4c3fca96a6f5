package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.flink.ModelFiles;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Getting models out of a job, and noticing when one was damaged on the way. */
@Timeout(120)
class ExportsTest {
    @TempDir
    Path folder;

    private List<JsonNode> export(Path input, String more) {
        return Otol.run("run --predictions /dev/null --models -", more, "--input", input)
                .records();
    }

    private Path write(JsonNode... models) throws IOException {
        return Files.write(
                folder.resolve("models"),
                Arrays.stream(models).map(JsonNode::toString).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"state", "backlog"})
    void noFlippedBitLoads(String field) throws IOException {
        Path input = Files.write(folder.resolve("in"), Streams.labelled(100, 2));
        List<JsonNode> models = export(input, "--label-delay 1h");
        ObjectNode second = models.get(1).deepCopy();
        Random random = new Random(1);

        for (int trial = 0; trial < 200; trial++) {
            byte[] bytes = models.get(1).get(field).binaryValue();
            bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
            Path file = write(models.get(0), second.put(field, bytes));
            assertThatThrownBy(() -> ModelFiles.read(file)).hasMessageContaining("is damaged: its " + field);
        }

        Otol.Result refused = Otol.run("run --label-delay 1h --input", input, "--warm-start", folder.resolve("models"));
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err())
                .contains("model 2, of the key '" + second.get("key").asText() + "', is damaged");
        assertThatThrownBy(() -> ModelFiles.read(write(second.put(field, "#")))).hasMessageContaining("is not Base64");
    }

    @Test
    void onlyPicksKeysAndNamesOneThatIsAbsent() {
        Path savepoint = ReleasedJobsTest.VERSION_1.resolve("savepoint");

        assertThat(Otol.run("models --only k0 --only k2 --savepoint", savepoint).records())
                .containsExactlyInAnyOrderElementsOf(Otol.run("models --savepoint", savepoint).records().stream()
                        .filter(model -> !model.get("key").asText().equals("k1"))
                        .toList())
                .hasSize(2);
        Otol.Result absent = Otol.run("models --only k0 --only k9 --savepoint", savepoint);
        assertThat(absent.status()).isEqualTo(2);
        assertThat(absent.err()).contains("has no model of k9");
    }

    @ParameterizedTest
    @ValueSource(strings = {"heap", "rocksdb"})
    void modelsComeOutOfAFolderWhoseJobIsRunning(String backend) throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        kafka.send(topic, List.of("{\"key\":\"has no model\",\"id\":\"early\",\"y\":1}"));
        kafka.send(topic, Streams.labelled(300, 30));
        Path state = folder.resolve("state");
        Path out = folder.resolve("out");
        Path models = folder.resolve("models");

        // With no threshold, even small state is in files of its own.
        try (Otol.Background job = new Otol.Background(
                "run --checkpoint-interval 100ms -D execution.checkpointing.data-inline-threshold=0 --state-backend",
                backend,
                "--input",
                kafka.url(topic),
                "--checkpoint-dir",
                state,
                "--predictions",
                out)) {
            job.awaitLines(out, 300);
            // The checkpoint after the next has begun after the last event.
            long seen = newestCheckpoint(state);
            Otol.await("two more checkpoints", () -> newestCheckpoint(state) > seen + 2);
            for (int i = 0; i < 4; i++) {
                Otol.run("models --savepoint", state, "--models", models).succeeded();
                assertThat(Otol.read(models))
                        .hasSize(30)
                        .allMatch(model -> model.get("t").asInt() == 10);
            }
            job.stop().succeeded();
        }
    }

    private static long newestCheckpoint(Path state) {
        return Arrays.stream(state.toFile().listFiles(File::isDirectory))
                .flatMap(job -> Arrays.stream(job.list()))
                .filter(name -> name.startsWith("chk-"))
                .mapToLong(name -> Long.parseLong(name.substring(4)))
                .max()
                .orElse(0);
    }
}
