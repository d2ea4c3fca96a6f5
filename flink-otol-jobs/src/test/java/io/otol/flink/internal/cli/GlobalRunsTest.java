package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.ModelFiles;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys that learn from each other, from the command line. */
@Timeout(180)
class GlobalRunsTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final long START = 1_704_067_200_000L;
    private static final long DAY = 86_400_000;
    private static final int KEYS = 12;

    @TempDir
    Path folder;

    private static List<JsonNode> run(Path file, Object... more) {
        return Otol.run(Stream.concat(Stream.of("run --input", file), Stream.of(more))
                        .toArray())
                .records();
    }

    private static double mean(List<JsonNode> records, ToDoubleFunction<JsonNode> figure) {
        return records.stream().mapToDouble(figure).average().orElseThrow();
    }

    private static double miss(JsonNode record) {
        return Math.abs(record.get("y").asDouble() - record.get("prediction").asDouble());
    }

    private static List<String> rows(int from, int to) {
        return IntStream.range(from * KEYS, to * KEYS)
                .mapToObj(i -> {
                    SplittableRandom random = new SplittableRandom(i);
                    int deal = random.nextInt(4) / 3;
                    return "{\"ts\":%d,\"key\":\"k%d\",\"region\":%d,\"deal\":%d,\"y\":%d}"
                            .formatted(
                                    START + i / KEYS * DAY,
                                    i % KEYS,
                                    i % 3,
                                    deal,
                                    (1 + i % KEYS) * (1 + deal) * (50 + random.nextInt(5)));
                })
                .toList();
    }

    private Path file(List<String> rows) throws IOException {
        return Files.write(Files.createTempFile(folder, "in", ".jsonl"), rows);
    }

    @Test
    void newItemsAreKnownFromTheirThirdDay() {
        Collection<List<JsonNode>> items = Otol.byKey(
                        run(CASES.resolve("new-items.csv.gz"), "--global --label-delay 1d"))
                .values();
        List<List<JsonNode>> late = items.stream()
                .filter(item -> item.get(0).get("ts").asLong() > START)
                .toList();

        assertThat(late).hasSize(80);
        assertThat(mean(
                        late.stream()
                                .flatMap(item -> item.subList(2, 14).stream())
                                .toList(),
                        record -> miss(record) / record.get("y").asDouble()))
                .isLessThanOrEqualTo(0.12);
    }

    @Test
    void manySmallKeysGetAModelAndAreAdvisedToAskForIt() {
        Path file = CASES.resolve("many-small-keys.csv.gz");

        assertThat(mean(
                        run(file, "--global --task classification").subList(6000, 12_000),
                        record -> record.get("loss").asDouble()))
                .isLessThanOrEqualTo(0.49);
        assertThat(Otol.run("run --task classification --predictions /dev/null --input", file)
                        .err())
                .contains("--global lets them");
    }

    @Test
    void unrelatedKeysLoseNothing() {
        assertThat(mean(run(CASES.resolve("unrelated-keys.csv"), "--global").subList(4000, 6000), GlobalRunsTest::miss))
                .isLessThanOrEqualTo(0.9);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void aLabelChangesNoPredictionBeforeItIsDue(long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        int delay = 1 + random.nextInt(5);
        int changed = 20 * KEYS + random.nextInt(10 * KEYS);
        List<String> rows = new ArrayList<>(rows(0, 40));
        String options = "--global --label-delay " + delay + "d" + (seed % 2 == 0 ? " --order time" : "");
        List<JsonNode> before = run(file(rows), options).stream()
                .map(record -> record.get("prediction"))
                .toList();
        rows.set(changed, rows.get(changed).replaceFirst("\"y\":", "\"y\":1"));
        List<JsonNode> after = run(file(rows), options).stream()
                .map(record -> record.get("prediction"))
                .toList();

        int due = (changed / KEYS + delay) * KEYS;
        assertThat(after.subList(0, due)).isEqualTo(before.subList(0, due));
        assertThat(IntStream.range(due, due + KEYS).filter(i -> !after.get(i).equals(before.get(i))))
                .as("keys that hear of it on the day")
                .hasSizeGreaterThan(KEYS / 2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--global --label-delay 2d",
                "--global-by region --order time",
                "--global-shards 3 --every 1w --aggregate mean"
            })
    void neitherTheParallelismNorTheBackendMatters(String options) throws IOException {
        Path file = file(rows(0, 140));

        assertThat(Otol.byKey(run(file, options, "--parallelism 3 --state-backend rocksdb")))
                .hasSize(KEYS)
                .isEqualTo(Otol.byKey(run(file, options)));
    }

    @Test
    void itSaysWhenThreadsAreIdleAndWhenTheFiguresFlatter() throws IOException {
        List<String> backwards = new ArrayList<>(rows(0, 20));
        Collections.reverse(backwards);
        assertThat(Otol.run("run --global --parallelism 2 --predictions /dev/null --input", file(rows(0, 20)))
                        .succeeded()
                        .err())
                .contains("only 1 of the 2 subtasks")
                .doesNotContain("the figures flatter");
        assertThat(Otol.run("run --global --order arrival --predictions /dev/null --input", file(backwards))
                        .succeeded()
                        .err())
                .contains("the figures flatter");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--global", "--global-by region --label-delay 3d"})
    void anExportGoesOnAsOneRunWould(String options) throws IOException {
        Path models = folder.resolve("models");
        List<JsonNode> halves = new ArrayList<>(run(file(rows(0, 40)), options, "--models", models));
        halves.addAll(run(file(rows(40, 60)), options, "--warm-start", models));

        assertThat(halves).isEqualTo(run(file(rows(0, 60)), options));
        assertThat(ModelFiles.load(models))
                .hasSize(KEYS)
                .allSatisfy((key, model) -> assertThat(model.rounds()).isEqualTo(40));
    }

    @ParameterizedTest
    @ValueSource(strings = {"--global-shards 2", "--global-by region"})
    void aJobWithoutOneAdoptsItThroughAnExport(String options) throws IOException {
        Path models = folder.resolve("models");
        run(file(rows(0, 40)), "--models", models);
        Path next = file(rows(40, 41));

        assertThat(run(next, options, "--warm-start", models)).isEqualTo(run(next, "--warm-start", models));
    }

    @Test
    void aSavepointGivesItsModelsAndIsRefusedToAJobOfTheOtherKind() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        kafka.send(topic, rows(0, 30));
        Path out = folder.resolve("out");
        String job = "run --label-delay 2d --input %s --predictions %s --checkpoint-dir %s"
                .formatted(kafka.url(topic), out, folder.resolve("state"));
        try (Otol.Background running = new Otol.Background(job, "--global-by region")) {
            running.awaitLines(out, 30 * KEYS).stop().succeeded();
        }
        Path models = folder.resolve("models");
        Otol.run("models --savepoint", folder.resolve("state"), "--models", models)
                .succeeded();

        assertThat(Otol.read(models))
                .map(model -> model.get("key").asText())
                .hasSize(KEYS + 3)
                .contains("(global 0)", "k11");
        assertThat(run(file(rows(30, 40)), "--label-delay 2d --global-by region --warm-start", models))
                .isEqualTo(run(file(rows(0, 40)), "--label-delay 2d --global-by region")
                        .subList(30 * KEYS, 40 * KEYS));
        assertThat(Otol.run(job).err()).contains("by region", "--warm-start");
    }

    @Test
    void anEventNeedsItsGroupAndALateLabelFindsItByItsId() throws IOException {
        Path summary = folder.resolve("summary");
        Path rejected = folder.resolve("rejected");
        run(
                file(List.of(
                        "{\"key\":\"a\",\"region\":\"n\",\"id\":1,\"price\":1}",
                        "{\"key\":\"b\",\"region\":\"s\",\"id\":2,\"price\":2}",
                        "{\"key\":\"c\",\"id\":3,\"price\":2}",
                        "{\"id\":1,\"y\":5}",
                        "{\"key\":\"b\",\"id\":2,\"y\":6}")),
                "--global-by region --parallelism 2 --summary",
                summary,
                "--rejected",
                rejected);

        assertThat(Otol.read(summary).get(0).get("learned").asInt()).isEqualTo(2);
        assertThat(Otol.read(rejected)).singleElement().asString().contains("--global-by needs");
    }

    @Test
    void aDefaultLabelIsLearnedByTheGroupsTimeThoughItsKeyNeverReturns() throws IOException {
        List<JsonNode> predictions = run(
                file(IntStream.range(0, 300)
                        .mapToObj(i -> "{\"key\":%d,\"id\":%d,\"ts\":%d,\"a\":1}".formatted(i, i, START + i * 60_000L))
                        .toList()),
                "--global --task classification --default-label 0 --label-timeout 10min --order time");

        assertThat(predictions.get(10).get("probability").asDouble()).isEqualTo(0.5);
        assertThat(predictions.get(11).get("probability").asDouble()).isLessThan(0.5);
        assertThat(predictions.get(299).get("probability").asDouble()).isLessThan(0.1);
    }

    @Test
    void anIdleKeyExpiresAndTheGroupKeepsWhatItTaught() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        kafka.send(topic, rows(0, 20));
        Path out = folder.resolve("out");
        Path models = folder.resolve("models");
        try (Otol.Background job = new Otol.Background(
                "run --global --state-ttl 1s --input", kafka.url(topic), "--predictions", out, "--models", models)) {
            job.awaitLines(models, KEYS);
            kafka.send(topic, rows(20, 21));
            job.awaitLines(out, 21 * KEYS).stop().succeeded();
        }

        JsonNode returned = Otol.read(out).get(20 * KEYS);
        assertThat(returned.get("t").asInt()).isOne();
        assertThat(returned.get("prediction").asDouble()).isPositive();
    }

    @Test
    void aSilenceIsToldOfAKeyInAGroup() throws IOException {
        List<String> rows = rows(0, 80).stream()
                .filter(row -> !row.contains("k3") || rows(0, 50).contains(row))
                .toList();

        assertThat(
                        run(
                                file(rows),
                                "--global-shards 2 --order time --max-delay 1s --predictions /dev/null --alert-on silence --alerts -"))
                .map(alert -> alert.get("key").asText() + " "
                        + alert.path("reason").asText(alert.get("kind").asText()))
                .containsExactly("k3 silence", "k3 accepted");
    }
}
