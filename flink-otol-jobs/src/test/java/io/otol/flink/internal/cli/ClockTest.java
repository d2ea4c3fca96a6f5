package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seasons, backtests and forecasts from the command line. */
@Timeout(120)
class ClockTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final long HOUR = 3_600_000;

    @TempDir
    Path folder;

    private Path file(String name, List<String> lines) throws IOException {
        return Files.write(folder.resolve(name), lines);
    }

    private static double meanError(List<JsonNode> records) {
        return records.stream()
                .mapToDouble(record -> Math.abs(
                        record.get("y").asDouble() - record.get("prediction").asDouble()))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "gaps.csv, '', 0, 3.2",
        "three-days-late.csv, --label-delay 72h, 0, 3.2",
        "five-minutes.csv, '', 0, 1.2",
        "season-and-price.csv, '', 0, 4.5",
        "opening-hours.csv, '', 0, 3.6",
        "summer-time.csv, --zone Europe/Berlin, 96, 3.6"
    })
    void theRhythmIsLearned(String name, String options, int last, double most) {
        List<JsonNode> records = Otol.run("run --target load --time time", options, "--input", CASES.resolve(name))
                .records();

        assertThat(meanError(records.subList(last > 0 ? records.size() - last : records.size() / 2, records.size())))
                .isLessThanOrEqualTo(most);
    }

    @Test
    void whatHasNeverBeenNegativeIsNotPredictedSo() {
        List<JsonNode> records = Otol.run("run --target load --input", CASES.resolve("solar.csv"))
                .records();

        assertThat(records.subList(100, records.size()))
                .allMatch(record -> record.get("prediction").asDouble() >= 0
                        && record.get("lower").asDouble() >= 0);
    }

    @Test
    void anEventThatIsOnlyADateWaitsForItsLabel() throws IOException {
        Path input = CASES.resolve("only-a-date.jsonl");
        Map<JsonNode, JsonNode> labels = Otol.read(input).stream()
                .filter(record -> record.has("y"))
                .collect(Collectors.toMap(record -> record.get("id"), record -> record.get("y")));
        List<JsonNode> records = Otol.run("run --time day --input", input).records();

        assertThat(records).hasSize(400);
        assertThat(records.stream()
                        .skip(200)
                        .filter(record -> labels.containsKey(record.get("id")))
                        .mapToDouble(record -> Math.abs(record.get("prediction").asDouble()
                                - labels.get(record.get("id")).asDouble()))
                        .average()
                        .orElseThrow())
                .isLessThanOrEqualTo(2.3);
    }

    @Test
    void aPlainSeriesNeedsNoSetUpWhicheverWayRoundItIs() throws IOException {
        List<String> rows = new ArrayList<>(Files.readAllLines(CASES.resolve("newest-first.csv")));
        Collections.reverse(rows.subList(1, rows.size()));

        Otol.Result result = Otol.run("run --target load --input", CASES.resolve("newest-first.csv"));

        assertThat(result.err()).contains("'time' is taken as the time", "is learned oldest first");
        assertThat(result.records())
                .isEqualTo(Otol.run("run --target load --time time --input", file("in.csv", rows))
                        .records());
    }

    @Test
    void theTimeCanBeLeftOut() {
        assertThat(Otol.run("run --target units --time none --input", CASES.resolve("time-first.csv"))
                        .records())
                .hasSize(40)
                .noneMatch(record -> record.has("ts"));
    }

    @Test
    void aDelayGivesWhatLabelsThatReallyComeSoLateDo() throws IOException {
        List<String> labelled = Streams.hourly(400, 1);
        List<String> apart = new ArrayList<>();
        int due = 0;
        for (int i = 0; i <= labelled.size(); i++) {
            for (; due < i && (i == labelled.size() || Streams.hour(due, 1) + 24 <= Streams.hour(i, 1)); due++) {
                apart.add("{\"id\":" + due + ",\"y\":" + Streams.load(due, 1) + "}");
            }
            if (i < labelled.size()) {
                apart.add(labelled.get(i).replaceFirst("\"y\":.*", "\"id\":" + i + "}"));
            }
        }

        List<JsonNode> backtest = Otol.run(
                        "run --label-delay 24h --input", file("labelled", labelled), "--summary", folder.resolve("a"))
                .records();
        List<JsonNode> real = Otol.run("run --input", file("apart", apart), "--summary", folder.resolve("b"))
                .records();

        assertThat(backtest).allMatch(record -> record.has("y") && record.has("loss"));
        assertThat(backtest.stream().map(record -> record.get("prediction")))
                .containsExactlyElementsOf(
                        real.stream().map(record -> record.get("prediction")).toList());
        JsonNode summary = Otol.read(folder.resolve("a")).get(0);
        assertThat(summary.get("learned").asInt()).isEqualTo(400);
        assertThat(summary.get("avgLoss").asDouble())
                .isCloseTo(Otol.read(folder.resolve("b")).get(0).get("avgLoss").asDouble(), within(1e-9))
                .isCloseTo(
                        backtest.stream()
                                .mapToDouble(record -> record.get("loss").asDouble())
                                .average()
                                .orElseThrow(),
                        within(1e-9));
    }

    @Test
    void aBacktestGoesOnFromItsExportBitForBit() throws IOException {
        List<String> lines = Streams.hourly(900, 3);
        String run = "run --label-delay 24h --forecast 6 --input";
        Path models = folder.resolve("models");
        List<JsonNode> whole = Otol.run(run, file("all", lines), "--forecasts", folder.resolve("a"))
                .records();
        Otol.run(run, file("first", lines.subList(0, 600)), "--models", models).succeeded();

        assertThat(Otol.run(
                                run,
                                file("rest", lines.subList(600, 900)),
                                "--warm-start",
                                models,
                                "--forecasts",
                                folder.resolve("b"))
                        .records())
                .isEqualTo(whole.subList(600, 900));
        assertThat(folder.resolve("b")).hasSameTextualContentAs(folder.resolve("a"));
        assertThat(Otol.run("run --input", folder.resolve("rest"), "--warm-start", models)
                        .records()
                        .get(0)
                        .get("t")
                        .asInt())
                .as("without the delay, it has learned all its labels")
                .isEqualTo(201);
    }

    @Test
    void eachKeyGetsItsForecastAndTheReportDrawsIt() throws IOException {
        Path forecasts = folder.resolve("forecasts");
        Otol.run(
                        "run --forecast 24 --forecast-every 400 --predictions /dev/null --input",
                        file("in", Streams.hourly(1100, 2)),
                        "--forecasts",
                        forecasts,
                        "--report",
                        folder.resolve("report"))
                .succeeded();

        long last = Streams.hour(1099, 2) * HOUR;
        assertThat(Otol.byKey(Otol.read(forecasts)).values()).hasSize(2).allSatisfy(records -> {
            assertThat(records).hasSize(48);
            for (int step = 1; step <= 24; step++) {
                JsonNode record = records.get(23 + step);
                assertThat(record.fieldNames())
                        .toIterable()
                        .containsExactly("key", "from", "step", "ts", "prediction", "lower", "upper", "sum");
                assertThat(Stream.of("from", "step", "ts")
                                .map(name -> record.get(name).asLong()))
                        .containsExactly(last, (long) step, last + step * HOUR);
                assertThat(record.get("prediction").asDouble())
                        .isCloseTo(50 + 20 * Math.sin((last / HOUR + step) * Math.PI / 12), within(3.0))
                        .isStrictlyBetween(
                                record.get("lower").asDouble(),
                                record.get("upper").asDouble());
            }
        });
        assertThat(folder.resolve("report")).content().contains("and the forecast");
    }

    @Test
    void aStoredModelWithSeasonsRejectsAFarTime() throws IOException {
        List<String> lines = Stream.of(1730200000L, 1730203600L, 4_000_000_000L, 1730207200L)
                .map(time -> "{\"key\":\"k0\",\"ts\":" + time + ",\"a\":1,\"y\":60}")
                .toList();
        assertThat(Otol.run(
                                "run --warm-start src/test/resources/fixtures/v2/jobs/seasons/models.jsonl --input",
                                file("wild", lines))
                        .err())
                .contains("over 20 years from its key's last");
    }

    @Test
    void aFarTimeIsRejectedAndLetsNoLabelOutEarly() throws IOException {
        List<String> lines = new ArrayList<>(Streams.hourly(200, 1));
        List<JsonNode> clean =
                Otol.run("run --label-delay 24h --input", file("clean", lines)).records();
        lines.add(120, "{\"key\":\"k0\",\"ts\":\"2096-01-01\",\"x\":{\"a\":1},\"y\":1}");
        lines.add(60, "{\"key\":\"k0\",\"ts\":0,\"x\":{\"a\":1},\"y\":1}");

        Otol.Result result = Otol.run("run --label-delay 24h --input", file("wild", lines));

        assertThat(result.records()).isEqualTo(clean);
        assertThat(result.err()).contains("2 records rejected", "over 20 years from its key's last");
    }
}
