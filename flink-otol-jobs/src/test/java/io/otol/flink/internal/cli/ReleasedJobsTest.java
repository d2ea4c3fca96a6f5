package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.core.Model;
import io.otol.flink.ModelFiles;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Savepoints and exports of each format, with what the build that made them predicted next. They are never made again. */
@Timeout(120)
class ReleasedJobsTest {
    static final Path VERSION_1 = Path.of("src/test/resources/fixtures/v1");
    static final Path VERSION_2 = VERSION_1.resolveSibling("v2");
    static final Path VERSION_3 = VERSION_1.resolveSibling("v3");

    /** As on a cluster, where state that no operator claims stops the restore. */
    static final String STRICTLY = "-D execution.state-recovery.ignore-unclaimed-state=false";

    @TempDir
    Path folder;

    static List<Path> jobs() throws IOException {
        List<Path> jobs = new ArrayList<>();
        for (Path version : List.of(VERSION_1, VERSION_2, VERSION_3)) {
            try (Stream<Path> files = Files.list(version.resolve("jobs"))) {
                files.filter(Files::isDirectory).sorted().forEach(jobs::add);
            }
        }
        return jobs;
    }

    private static String command(Path job) throws IOException {
        String options = Files.readString(job.resolve("options.txt")).strip();
        Path own = job.resolve("after.jsonl");
        return "run " + options + " --input "
                + (Files.exists(own)
                        ? own
                        : job.resolveSibling(
                                options.contains("classification") ? "classes-after.jsonl" : "numbers-after.jsonl"));
    }

    @ParameterizedTest
    @MethodSource("jobs")
    void theSavepointOpensWholeAndPredictsTheSameRescaledOnRocksDbWithNoRoomInTheCache(Path job) throws IOException {
        Path summary = folder.resolve("summary");
        List<JsonNode> records = Otol.run(
                        command(job), STRICTLY, "--from-savepoint", job.resolve("savepoint"), "--summary", summary)
                .records();
        List<JsonNode> onRocksDb = Otol.run(
                        command(job).replaceAll("(--state-backend|--parallelism) \\S+", ""),
                        STRICTLY,
                        "--state-backend rocksdb --parallelism 3 -D otol.cache.size=1b --from-savepoint",
                        job.resolve("savepoint"))
                .records();

        assertGoesOn(job, records, "resumed.jsonl");
        assertThat(onRocksDb).containsExactlyInAnyOrderElementsOf(records);
        Records.assertWholeSummary(
                Otol.read(summary).get(0),
                Otol.read(job.resolve("summary.json")).get(0));
    }

    /** The paper's algorithms go on exactly. */
    private static void assertGoesOn(Path job, List<JsonNode> records, String released) throws IOException {
        if (command(job).matches(".*--algorithm (?!auto).*")) {
            Records.assertSame(records, Otol.read(job.resolve(released)));
        } else {
            Records.assertWhole(records, Otol.read(job.resolve(released)));
        }
    }

    @Test
    void journalsAndSnapshotsFromRocksDbOpenOnTheHeap() throws IOException {
        Path job = VERSION_1.resolveSibling("v3/jobs/journals");
        Records.assertWhole(
                Otol.run(
                                command(job).replace("rocksdb", "heap"),
                                STRICTLY,
                                "--from-savepoint",
                                job.resolve("savepoint"))
                        .records(),
                Otol.read(job.resolve("resumed.jsonl")));
    }

    @ParameterizedTest
    @MethodSource("jobs")
    void theExportOpensWhole(Path job) throws IOException {
        List<JsonNode> records = Otol.run(command(job), "--warm-start", job.resolve("models.jsonl"))
                .records();

        if (command(job).contains("--every")) {
            assertFillsIn(records, Otol.read(job.resolve("warm-started.jsonl")));
        } else {
            assertGoesOn(job, records, "warm-started.jsonl");
        }
    }

    /** Earlier releases left out the buckets between two runs, and a key's empty ones before its first event. */
    private static void assertFillsIn(List<JsonNode> records, List<JsonNode> released) {
        assertThat(Otol.byKey(records)).containsOnlyKeys(Otol.byKey(released).keySet());
        Otol.byKey(released).forEach((key, old) -> {
            List<JsonNode> own = Otol.byKey(records).get(key);
            assertThat(own.get(0).get("t")).isEqualTo(old.get(0).get("t"));
            assertThat(own)
                    .map(record -> record.get("ts"))
                    .containsSubsequence(
                            old.stream().map(record -> record.get("ts")).toList());
            assertThat(own)
                    .map(record -> record.get("ts") + " " + record.get("y"))
                    .containsAll(old.stream()
                            .filter(record -> record.has("y"))
                            .map(record -> record.get("ts") + " " + record.get("y"))
                            .toList());
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"classes", "rocksdb-checkpoint"})
    void theSavepointExportsTheModelsThatItDid(String name) throws IOException {
        Path job = VERSION_1.resolve("jobs").resolve(name);
        Path again = folder.resolve("models");
        Otol.run("models --savepoint", job.resolve("savepoint"), "--models", again)
                .succeeded();

        Map<String, List<JsonNode>> exported = Otol.byKey(Otol.read(again));
        for (JsonNode released : Otol.read(job.resolve("models.jsonl"))) {
            JsonNode today = exported.get(released.get("key").asText()).get(0);
            Records.assertHolds(
                    today, ((ObjectNode) released.deepCopy()).retain("t", "labels", "settings", "structure"));
            assertThat(today.get("weights").fieldNames())
                    .toIterable()
                    .containsExactlyInAnyOrderElementsOf(released.get("weights")::fieldNames);
        }
        assertThat(Otol.run(command(job), "--warm-start", again).records())
                .containsExactlyInAnyOrderElementsOf(Otol.run(command(job), "--warm-start", job.resolve("models.jsonl"))
                        .records());
    }

    @ParameterizedTest
    @ValueSource(strings = {"--from-savepoint savepoint", "--warm-start models.jsonl"})
    void aPaddedKeyOfFormat1StillGetsItsEvents(String from) throws IOException {
        Path job = VERSION_1.resolve("padded");
        Path input = Files.writeString(folder.resolve("in"), "{\"key\":\" north \",\"a\":1,\"y\":2}\n");
        assertThat(Otol.run(
                                "run --algorithm ogd --input",
                                input,
                                Otol.words(from).get(0),
                                job.resolve(Otol.words(from).get(1)))
                        .records())
                .extracting(record -> record.get("t").asInt())
                .containsExactly(21);
    }

    @Test
    void aKeyThatAWildTimeHadTakenOutOfServiceComesBack() throws IOException {
        Path job = VERSION_1.resolve("wild-time");
        Otol.Result result = Otol.run(
                "run",
                Files.readString(job.resolve("options.txt")).strip(),
                "--from-savepoint",
                job.resolve("savepoint"),
                "--input",
                VERSION_1.resolve("jobs/numbers-after.jsonl"));

        assertThat(result.records()).filteredOn(record -> record.has("id")).hasSize(30);
        assertThat(result.err()).doesNotContain("late:");
    }

    @ParameterizedTest
    @MethodSource("jobs")
    void theExportLoadsByItsOwnSettings(Path job) throws IOException {
        Path file = job.resolve("models.jsonl");

        Map<String, Model> models = ModelFiles.load(file);

        assertThat(ModelFiles.read(file))
                .filteredOn(export -> !export.key().startsWith("(global"))
                .isNotEmpty()
                .allSatisfy(export -> {
                    assertThat(models.get(export.key()).rounds()).isEqualTo(export.t());
                    assertThat(models.get(export.key()).spec().structure()).isEqualTo(export.structure());
                });
    }

    @Test
    void aFileThatWasStoppedInItsMiddleGoesOnInAnotherFolderWithItsOutputs() throws IOException {
        Path job = VERSION_3.resolve("files");
        for (String name : List.of("in.csv", "metrics.jsonl", "models.jsonl")) {
            Files.copy(job.resolve(name), folder.resolve(name));
        }
        Otol.Result resumed = Otol.run(
                "run --algorithm ot-ogd --hidden 4 --construct-iterations 1 --metrics-every 200 --models-every 200",
                STRICTLY,
                "--from-savepoint",
                job.resolve("savepoint"),
                "--input",
                folder.resolve("in.csv"),
                "--metrics",
                folder.resolve("metrics.jsonl"),
                "--models",
                folder.resolve("models.jsonl"));
        assertThat(resumed.records()).hasSize(3000 - 1040);
        for (String name : List.of("metrics.jsonl", "models.jsonl")) {
            assertThat(Otol.byKey(Otol.read(folder.resolve(name))).values())
                    .hasSize(2)
                    .allSatisfy(records -> assertThat(records)
                            .map(record -> record.get("t").asInt())
                            .containsExactly(200, 400, 600, 800, 1000, 1200, 1400, 1500));
        }
    }

    @Test
    void aCheckpointOfRocksDbIsNotHandedToTheHeap() throws IOException {
        Path job = VERSION_1.resolve("jobs/rocksdb-checkpoint");

        Otol.Result result = Otol.run(command(job), "--state-backend heap --from-savepoint", job.resolve("savepoint"));

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("it takes a savepoint", "--state-backend rocksdb", "Ctrl-C");
    }
}
