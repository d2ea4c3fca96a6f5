package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.ModelFiles;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An export may be the only copy of its models, so only a whole one replaces it. */
@Timeout(120)
class ExportSafetyTest {
    private static final List<String> LINES = Streams.labelled(90, 3);

    @TempDir
    Path folder;

    private Path models;
    private Path tonight;
    private byte[] lastNight;

    @BeforeEach
    void exportLastNight() throws IOException {
        models = folder.resolve("models");
        tonight = Files.write(folder.resolve("tonight"), LINES.subList(60, 90));
        Otol.run("run --input", Files.write(folder.resolve("in"), LINES.subList(0, 60)), "--models", models)
                .succeeded();
        lastNight = Files.readAllBytes(models);
    }

    private String nightly() {
        return "run --warm-start " + models + " --models " + models + " --input " + tonight;
    }

    private void assertUntouched() {
        assertThat(models).hasBinaryContent(lastNight);
        assertThat(folder).isDirectoryNotContaining("glob:**/.*");
    }

    /** As key and count of events. */
    private List<String> exported() throws IOException {
        return ModelFiles.read(models).stream()
                .map(model -> model.key() + " " + model.t())
                .toList();
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void itMayBeTheWarmStartAndKeepsItsLinkAndItsPermissions() throws IOException {
        Path real = Files.move(models, folder.resolve("real"));
        Files.createSymbolicLink(models, real);
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-------"));
        Otol.run(nightly()).succeeded();
        Otol.run("run --input", Files.write(folder.resolve("all"), LINES), "--models", folder.resolve("whole"))
                .succeeded();
        assertThat(models).isSymbolicLink().hasSameBinaryContentAs(folder.resolve("whole"));
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
                .isEqualTo("rw-------");
        assertThat(folder).isDirectoryNotContaining("glob:**/.*");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--predictions", "--metrics", "--summary", "--report"})
    @EnabledOnOs(OS.LINUX)
    void aRunThatFailsOnAnyOtherOutputLeavesIt(String option) {
        assertThat(Otol.run("run --input", tonight, "--models", models, option, "/dev/full")
                        .status())
                .isEqualTo(1);
        assertUntouched();
    }

    @Test
    void aRunWithNoUsableRowLeavesIt() throws IOException {
        Files.writeString(tonight, "a,y\n1,up\n2,down\n");
        assertThat(Otol.run("run --input", tonight, "--models", models).status())
                .isEqualTo(2);
        assertUntouched();
    }

    @Test
    void soDoesACommandModelsThatFails() {
        assertThat(Otol.run(
                                "models --only k0 --only k9 --savepoint",
                                ReleasedJobsTest.VERSION_1.resolve("savepoint"),
                                "--models",
                                models)
                        .status())
                .isEqualTo(2);
        assertUntouched();
    }

    @Test
    void aRunThatCannotStartLeavesEveryOutput() throws IOException {
        Path old = Files.writeString(folder.resolve("old.csv"), "last night\n");
        Path summary = Files.writeString(folder.resolve("summary"), "last night\n");
        // The learner reads the size only after the sinks in its chain have been made.
        Otol.Result result = Otol.run(
                "run --state-backend rocksdb -D otol.cache.size=much --output-format csv --input",
                tonight,
                "--models",
                models,
                "--predictions",
                old,
                "--summary",
                summary,
                "--metrics",
                folder.resolve("new/metrics"));
        assertThat(result.status()).isNotZero();
        assertUntouched();
        assertThat(List.of(old, summary)).allSatisfy(file -> assertThat(file).hasContent("last night"));
        assertThat(folder.resolve("new")).doesNotExist();
    }

    @Test
    void aStopInMidFileLeavesItAndTheResumeReplacesIt() throws Exception {
        Files.write(tonight, Streams.labelled(8000, 2));
        Path out = folder.resolve("out");
        String job = "run --algorithm ot-ogd --hidden 16 --models-every 1000 --input " + tonight + " --models " + models
                + " --predictions " + out + " --checkpoint-dir " + folder.resolve("state");
        try (Otol.Background slow =
                new Otol.Background(job, "--construct-iterations 1000 -D taskmanager.memory.segment-size=4kb")) {
            assertThat(slow.awaitLines(out, 10).stop().succeeded().err()).contains("cut short");
        }
        assertThat(models).hasBinaryContent(lastNight);
        Otol.run(job, "--construct-iterations 1").succeeded();
        assertThat(exported())
                .containsExactly(
                        "k0 1000", "k1 1000", "k0 2000", "k1 2000", "k0 3000", "k1 3000", "k0 4000", "k1 4000");
    }

    @Test
    void anEndlessJobKeepsOneModelForEachKeyAlsoForThoseThatAreQuiet() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        try (Otol.Background job = new Otol.Background(nightly(), "--models-every 1 --input", kafka.url(topic))) {
            for (int round = 1; round <= 2; round++) {
                kafka.send(topic, Streams.labelled(200, 1).subList(50 + 50 * round, 100 + 50 * round));
                String newest = "k0 " + (20 + 50 * round);
                Otol.await(newest, () -> exported().contains(newest));
                assertThat(exported()).containsExactlyInAnyOrder(newest, "k1 20", "k2 20");
            }
            job.stop().succeeded();
        }
        assertThat(exported()).containsExactlyInAnyOrder("k0 120", "k1 20", "k2 20");
    }

    @Test
    void anEndlessJobSaysThatItReplacesTheModelsOfAnotherJob() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        kafka.send(topic, Streams.labelled(5, 1));
        try (Otol.Background job = new Otol.Background(
                "run --algorithm ogd --models-every 5 --input", kafka.url(topic), "--models", models)) {
            Otol.await("the new model", () -> exported().equals(List.of("k0 5")));

            assertThat(job.stop().succeeded().err()).contains("had 3 models of a job with other settings");
        }
    }

    @Test
    void anExpiredKeyStaysThroughAStopAndAResumeToAnEnd() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        kafka.send(topic, Streams.labelled(5, 1));
        String job = "run --algorithm ogd --state-ttl 200ms --input " + kafka.url(topic) + " --models " + models
                + " --checkpoint-dir " + folder.resolve("state");
        try (Otol.Background first = new Otol.Background(job)) {
            Otol.await("the expiry", () -> exported().contains("k0 5"));
            first.stop().succeeded();
        }
        assertThat(exported()).as("those of another algorithm go").containsExactly("k0 5");
        kafka.send(topic, List.of(LINES.get(1)));
        Otol.run(job, "--bounded").succeeded();
        assertThat(exported()).containsExactly("k0 5", "k1 1");
    }

    @Test
    void aKeyThatIsSpeltLikeTheGlobalModelKeepsItsOwn() throws IOException {
        List<String> lines =
                LINES.stream().map(line -> line.replace("k0", "(global)")).toList();
        Otol.run("run --global --input", Files.write(tonight, lines.subList(0, 60)), "--models", models)
                .succeeded();
        assertThat(ModelFiles.load(models).get("(global)").rounds()).isEqualTo(20);
        Files.write(tonight, lines.subList(60, 90));
        assertThat(Otol.run("run --global --input", tonight, "--warm-start", models)
                        .records())
                .isEqualTo(Otol.run("run --global --input", Files.write(tonight, lines))
                        .records()
                        .subList(60, 90));
    }
}
