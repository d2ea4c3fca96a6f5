package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class FileRunsTest {
    @TempDir
    Path folder;

    private Path file(String name, List<String> lines) throws IOException {
        return Files.write(folder.resolve(name), lines);
    }

    @Test
    void eachKeyGetsTheSamePredictionsAtAnyParallelismAndOnEitherBackend() throws IOException {
        Path input = file("in.jsonl", Streams.labelled(3000, 9));
        List<JsonNode> single = Otol.run("run --input", input).records();
        assertThat(single).hasSize(3000);
        assertThat(Otol.byKey(Otol.run("run --parallelism 3 --state-backend rocksdb --input", input)
                        .records()))
                .isEqualTo(Otol.byKey(single));
    }

    @Test
    void modelsThatOutgrowTheCacheOfRocksDbAreNoDifferent() throws IOException {
        Path input = file("in.jsonl", Streams.labelled(4000, 300));
        assertThat(Otol.run("run --state-backend rocksdb -D otol.cache.size=500kb --input", input)
                        .succeeded()
                        .out())
                .isEqualTo(Otol.run("run --input", input).out());
    }

    @Test
    void theOutputsAgreeWithEachOther() throws IOException {
        List<String> lines = new ArrayList<>(Streams.labelled(250, 2));
        lines.add(7, "{\"key\":\"k1\",\"x\":[1],\"y\":1}");
        Otol.Result result = Otol.run(
                "run --input",
                file("in.jsonl", lines),
                "--metrics",
                folder.resolve("out/m"),
                "--rejected",
                folder.resolve("r"),
                "--summary",
                folder.resolve("s"));

        JsonNode summary = Otol.read(folder.resolve("s")).get(0);
        assertThat(Stream.of("events", "learned", "rejected", "keys")
                        .map(name -> summary.get(name).asInt()))
                .containsExactly(250, 250, 1, 2);
        assertThat(summary.get("avgLoss").asDouble())
                .isCloseTo(
                        result.records().stream()
                                .mapToDouble(record -> record.get("loss").asDouble())
                                .average()
                                .orElseThrow(),
                        within(1e-12));
        List<JsonNode> metrics = Otol.read(folder.resolve("out/m"));
        assertThat(metrics).extracting(record -> record.get("t").asInt()).containsExactly(100, 100, 125, 125);
        assertThat(metrics.get(2).get("dRegret").asDouble()
                        + metrics.get(3).get("dRegret").asDouble())
                .isCloseTo(summary.get("dRegret").asDouble(), within(1e-9));
        JsonNode rejected = Otol.read(folder.resolve("r")).get(0);
        assertThat(rejected.get("source").asText()).endsWith("in.jsonl:8");
        assertThat(rejected.get("raw").asText()).isEqualTo(lines.get(7));
        assertThat(result.err()).contains("1 record rejected", "in.jsonl:8");
    }

    @Test
    void classesKeepTheUsersSpellingAndARowWithNoTargetIsOnlyPredicted() throws IOException {
        List<String> rows = new ArrayList<>(List.of("size,kind"));
        new Random(2).ints(100).forEach(i -> rows.add(i > 0 ? "9,Spam" : "1,Ham"));
        rows.addAll(List.of("9,", "1,NA"));
        List<JsonNode> records = Otol.run("run --target kind --positive Spam --input", file("in.csv", rows))
                .records();
        assertThat(records.subList(100, 102))
                .extracting(record -> record.get("t") + record.get("label").asText() + record.has("y"))
                .containsExactly("101Spamfalse", "101Hamfalse");
    }

    @Test
    void exportAndWarmStartContinueBitForBit() throws IOException {
        List<String> lines = Streams.labelled(900, 3);
        Path models = folder.resolve("models");
        List<JsonNode> whole = Otol.run("run --input", file("all", lines)).records();
        Otol.run("run --input", file("first", lines.subList(0, 600)), "--models", models)
                .succeeded();

        assertThat(Otol.run("run --input", file("rest", lines.subList(600, 900)), "--warm-start", models)
                        .records())
                .isEqualTo(whole.subList(600, 900));
        assertThat(Otol.read(models).get(1).at("/weights/x[0]").asDouble()).isCloseTo(2, within(0.1));

        Path newcomer = file("new", List.of(lines.get(600).replace("k0", "newcomer")));
        List<JsonNode> fromPrior = Otol.run(
                        "run --prior k0 --input", newcomer, "--warm-start", models, "--models", folder.resolve("again"))
                .records();
        assertThat(fromPrior.get(0).get("prediction")).isEqualTo(whole.get(600).get("prediction"));
        assertThat(Otol.read(folder.resolve("again")))
                .as("keys that saw no event are passed on")
                .hasSize(4);
        assertThat(Otol.run("run --target other --input", newcomer, "--warm-start", models)
                        .err())
                .contains("learned to predict 'y'");
        assertThat(Otol.run("run --algorithm ogd --input", newcomer, "--warm-start", models)
                        .err())
                .contains("--algorithm was auto and is now ogd");
    }

    @Test
    void labelsWithOnlyAnIdKeepTheirPlaceInAFile() throws IOException {
        List<JsonNode> keyed = Otol.run("run --input", file("keyed", Streams.withLateLabels(1000, 5, 20, true)))
                .records();
        assertThat(keyed.get(999).get("t").asInt()).isEqualTo(196);
        assertThat(Otol.byKey(Otol.run(
                                "run --parallelism 2 --input", file("bare", Streams.withLateLabels(1000, 5, 20, false)))
                        .records()))
                .isEqualTo(Otol.byKey(keyed));
    }

    @Test
    void inTimeOrderShuffledEventsAndLabelsInTwoFilesGiveTheOrderedResult() throws IOException {
        List<String> lines = new ArrayList<>(Streams.withLateLabels(500, 5, 20, false));
        List<JsonNode> ordered =
                Otol.run("run --time ts --input", file("ordered", lines)).records();
        Collections.shuffle(lines, new Random(1));
        Path events = file(
                "events", lines.stream().filter(line -> line.contains("\"x\"")).toList());
        Path labels = file(
                "labels", lines.stream().filter(line -> !line.contains("\"x\"")).toList());
        assertThat(Otol.byKey(Otol.run("run --order time --parallelism 2 --input", events, "--labels", labels)
                        .records()))
                .isEqualTo(Otol.byKey(ordered));
    }

    @Test
    void anEventBehindItsKeyIsRejectedAndTiesKeepTheFilesOrder() throws IOException {
        Path input =
                file("in.csv", List.of("ts,id,a,y", "20,b,1,1", "20,c,1,1", "18,a,1,1", "60,d,1,1", "19,late,1,1"));
        Otol.Result result = Otol.run("run --order time --max-delay 5s --input", input);
        assertThat(result.records())
                .extracting(record -> record.get("id").asText())
                .containsExactly("a", "b", "c", "d");
        assertThat(result.err()).contains("in.csv:6: late");
    }

    @Test
    void labelsWithoutAnEventOrWithSeveralAreRejected() throws IOException {
        Path input = file(
                "in",
                List.of(
                        "{\"key\":1,\"id\":7,\"x\":[1]}",
                        "{\"key\":2,\"id\":7,\"x\":[1]}",
                        "{\"id\":\"7\",\"y\":1}",
                        "{\"id\":8,\"y\":1}",
                        "{\"id\":8,\"y\":1}"));
        assertThat(Otol.run("run --input", input).succeeded().err())
                .contains(
                        "in:3: events of several keys", "in:4: an orphan", "in:5: a duplicate", "no label came for 2");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void standardInputIsReadLikeAFile(boolean isOneArray) throws IOException {
        List<String> lines = Streams.labelled(30_000, 2);
        Path input = file("in", isOneArray ? List.of("[" + String.join(",", lines) + "]") : lines);
        InputStream real = System.in;
        try (InputStream in = Files.newInputStream(input)) {
            System.setIn(in);
            assertThat(Otol.run("run --algorithm ogd --input -").succeeded().out())
                    .isEqualTo(Otol.run("run --algorithm ogd --input", input).out());
        } finally {
            System.setIn(real);
        }
    }

    @Test
    void aConfigFileStandsForOptionsAndTheCommandLineWins() throws IOException {
        Path input = file("in.csv", List.of("a,b,c,sold", "1,2,3,yes", "2,1,5,no", "1,1,4,yes"));
        Path config = file(
                "job.yaml",
                List.of(
                        "input: " + input,
                        "target: sold",
                        "positive: yes",
                        "features: [a, b]",
                        "algorithm: ons",
                        "D:",
                        "  pipeline.max-parallelism: 4"));
        assertThat(Otol.run("run --algorithm ogd --config", config).records())
                .isEqualTo(Otol.run("run --algorithm ogd --target sold --positive yes --ignore c --input", input)
                        .records());
    }

    @Test
    void theTheorysBoundAndTheBaselinesRiskReachTheMetrics() throws IOException {
        List<String> lines = Streams.labelled(400, 1).stream()
                .map(line -> line.replace("{", "{\"old\":0,"))
                .toList();
        JsonNode metrics = Otol.run(
                        "run --algorithm d-ogd --preset theory --radius 3 --gradient-bound 100 --baseline old --metrics - --metrics-every 0 --predictions /dev/null --input",
                        file("in", lines))
                .records()
                .get(0);
        assertThat(metrics.get("dRegret").asDouble())
                .isLessThan(metrics.get("regretBound").asDouble());
        assertThat(metrics.at("/dcRisk/comparator").asText()).isEqualTo("baseline");
        assertThat(metrics.at("/dcRisk/upper").asDouble()).isNegative();
    }

    @Test
    void aGivenExpertHelps() throws IOException {
        Path input = file(
                "in",
                Streams.labelled(100, 1).stream()
                        .map(line -> line.replace("{", "{\"batch\":[1,0,0],"))
                        .toList());
        ToDoubleFunction<String> loss =
                options -> Otol.run("run --step 0.001 --scale none", options, "--input", input).records().stream()
                        .mapToDouble(record -> record.get("loss").asDouble())
                        .sum();
        assertThat(loss.applyAsDouble("--algorithm d-ogd --expert batch"))
                .isLessThan(0.5 * loss.applyAsDouble("--algorithm ogd"));
    }

    @Test
    void compareRanksByLoss() throws IOException {
        Otol.Result result = Otol.run(
                        "compare --algorithms ogd,auto,ons --input",
                        file("in", Streams.labelled(2000, 2)),
                        "--report",
                        folder.resolve("r.html"),
                        "--summary",
                        folder.resolve("s"))
                .succeeded();
        assertThat(Otol.read(folder.resolve("s")).stream()
                        .map(run -> run.get("avgLoss").asDouble())
                        .toList())
                .hasSize(3)
                .isSorted();
        assertThat(result.out()).contains("1. auto");
        assertThat(folder.resolve("r.html")).content().contains("<h1>auto has the lowest loss");
    }

    @Test
    void theReportKeepsUsersTextAsTextAndDoesNotGrow() throws IOException {
        long[] sizes = new long[2];
        for (int i = 0; i < 2; i++) {
            List<String> lines = new ArrayList<>(Streams.labelled(i == 0 ? 8000 : 32_000, 2).stream()
                    .map(line -> line.replace("\"k", "\"<script>k")
                            .replace("\"<script>key", "\"key")
                            .replace("\"x\"", "\"<img src=a>\""))
                    .toList());
            lines.add("{\"y\":\"</td><script>\"}");
            Path report = folder.resolve("r.html");
            Otol.run("run --predictions /dev/null --input", file("in", lines), "--report", report)
                    .succeeded();
            assertThat(report)
                    .content()
                    .doesNotContain("<script", "<img", "NaN")
                    .contains(
                            "&lt;script&gt;k1",
                            "&lt;img src=a&gt;",
                            "Worst keys",
                            "D-Regret",
                            "confidence sequence",
                            "90% interval");
            sizes[i] = Files.size(report);
        }
        assertThat((double) sizes[1]).isLessThan(1.2 * sizes[0]);
    }

    @ParameterizedTest
    @ValueSource(strings = {"variable-decimals.jsonl", "mongo-changes.jsonl"})
    void aChangeEventsPriceIsLearnedAsANumber(String name) {
        List<JsonNode> records = Otol.run("run --target units --input", Path.of("src/test/resources/cases", name))
                .records();

        assertThat(records.subList(records.size() - 100, records.size()).stream()
                        .mapToDouble(record -> Math.abs(record.get("y").asDouble()
                                - record.get("prediction").asDouble()))
                        .average()
                        .orElseThrow())
                .isLessThanOrEqualTo(1.5);
    }
}
