package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.output.report.Chart;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Inputs on which a model could stay wrong, or a figure mislead. */
@Timeout(120)
class TrustRunsTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final String FORECASTS = "--forecast 7 --predictions /dev/null --forecasts -";
    private static final String SUMMARY = "--predictions /dev/null --summary -";

    @TempDir
    Path folder;

    private static Otol.Result run(String name, String... options) {
        return Otol.run("run", String.join(" ", options).strip(), "--input", CASES.resolve(name))
                .succeeded();
    }

    private static DoubleStream last(int count, List<JsonNode> records, ToDoubleFunction<JsonNode> figure) {
        return records.stream().skip(records.size() - count).mapToDouble(figure);
    }

    private static double highest(List<JsonNode> records, String field) {
        return records.stream()
                .mapToDouble(record -> record.get(field).asDouble())
                .max()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({"stuck-sensor.csv, 1.2", "stuck-label.csv, 1.2", "new-unit.csv, 1.3", "long-idle.csv.gz, 1.5"})
    void aModelHeals(String name, double most) {
        assertThat(last(
                                1000,
                                run(name, "--trees off").records(),
                                record -> Math.abs(record.get("y").asDouble()
                                        - record.get("prediction").asDouble()))
                        .average()
                        .orElseThrow())
                .isLessThan(most);
    }

    @Test
    void aWildFirstLabelLeavesTheIntervalNarrow() {
        assertThat(highest(run("wild-start.csv", FORECASTS).records(), "upper")).isLessThan(230);
    }

    @Test
    void poissonLossShrugsOffAWildLabelAndMakesNoWildPrediction() {
        double[] means = {124, 130, 150, 175, 80, 130, 124};
        List<JsonNode> forecasts =
                run("poisson-spike.csv", "--loss poisson", FORECASTS).records();
        assertThat(IntStream.range(0, means.length)
                        .mapToDouble(step ->
                                Math.abs(forecasts.get(step).get("prediction").asDouble() - means[step]))
                        .average()
                        .orElseThrow())
                .isLessThan(15);

        List<JsonNode> predictions =
                run("poisson-promotions.csv", "--loss poisson").records();
        assertThat(highest(predictions, "prediction")).isLessThan(3 * highest(predictions, "y"));
    }

    @Test
    void aSeriesFarFromZeroIsJudgedWithoutItsBlindPrediction() {
        JsonNode summary = run("cumulative.csv", "--time t", SUMMARY).records().get(0);

        assertThat(summary.get("verdict").asText()).isEqualTo("better");
        assertThat(summary.at("/warm/events").asLong())
                .isEqualTo(summary.get("learned").asLong() - 1);
        assertThat(summary.at("/warm/rmse").asDouble())
                .isPositive()
                .isLessThan(summary.get("rmse").asDouble() / 100);
        assertThat(summary.has("baselineVerdict")).isFalse();
    }

    @Test
    void aLateCollapseIsWorseAndIsDated() {
        Otol.Result result = run("late-collapse.csv", "--algorithm ogd --scale none --step 0.00001", SUMMARY);

        assertThat(result.records().get(0).get("verdict").asText()).isEqualTo("worse");
        assertThat(result.err()).containsPattern("It collapsed near event 2,8\\d\\d: since then");
    }

    @Test
    void aBaselineLeads() {
        Otol.Result result = run("shadow.csv", "--task classification --baseline production", SUMMARY);
        JsonNode summary = result.records().get(0);
        assertThat(summary.get("baselineVerdict").asText()).isEqualTo("worse");
        assertThat(summary.get("baselineLoss").asDouble()).isBetween(0.5, 0.65);
        assertThat(result.err())
                .doesNotContain("--baseline-as")
                .containsSubsequence("The model does worse than your baseline", "the best naive rule");
    }

    @Test
    void aCoverageOfAThousandToOneIsMet() {
        List<JsonNode> records =
                run("rare-misses.csv", "--features none --coverage 0.999").records();
        assertThat(last(
                                10_000,
                                records,
                                record -> record.get("y").asDouble()
                                                        < record.get("lower").asDouble()
                                                || record.get("y").asDouble()
                                                        > record.get("upper").asDouble()
                                        ? 1
                                        : 0)
                        .sum())
                .isBetween(1.0, 22.0);
    }

    /** Seven keys have a signal, each ten times the size of the last. Three more repeat one label, which no model can beat. */
    @Test
    void keysOfOtherUnitsAreCountedAndNotPooled() throws IOException {
        Random random = new Random(1);
        List<String> lines = new ArrayList<>(List.of("key,x,y"));
        for (int row = 0; row < 3500; row++) {
            int key = row % 10;
            double x = random.nextGaussian();
            lines.add("k" + key + "," + x + ","
                    + (key < 7 ? Math.pow(10, key) * (5 + x + 0.5 * random.nextGaussian()) : 4));
        }
        Otol.Result result =
                Otol.run("run --parallelism 2", SUMMARY, "--input", Files.write(folder.resolve("in.csv"), lines));

        assertThat(result.records().get(0).get("keysBetter").asInt()).isEqualTo(7);
        assertThat(result.records().get(0).get("keysWorse").asInt()).isZero();
        assertThat(result.err())
                .doesNotContain("off by")
                .containsPattern("on 7 of 10 keys; for the typical key its RMSE is 5\\d\\.\\d% lower");
    }

    @Test
    void aChartHasRoomForLongLabels() {
        String svg = new Chart("", "")
                .line("", 0, new double[] {0, 1}, new double[] {-5e8, 9e8})
                .toSvg();
        // A label that ends at x needs 7 pixels or so for each digit.
        assertThat(Pattern.compile("<text x=\"([\\d.]+)\"[^>]*\"end\">([^<]+)")
                        .matcher(svg)
                        .results())
                .anyMatch(label -> label.group(2).length() > 10)
                .allMatch(label ->
                        Double.parseDouble(label.group(1)) >= 7 * label.group(2).length());
    }

    /** Events come in bursts, and a click follows within minutes. */
    @Test
    void clicksWithADefaultLabelTeachAsLabelsWithAnEvenDelayDo() throws IOException {
        Random random = new Random(2);
        List<String> shown = new ArrayList<>(List.of("id,ts,x"));
        List<String> clicks = new ArrayList<>(List.of("id,ts,y"));
        List<String> joined = new ArrayList<>(List.of("ts,x,y"));
        for (int event = 0; event < 3000; event++) {
            long time = 1_700_000_000L + event / 100 * 20_000L + event % 100 * 23L;
            double x = random.nextGaussian();
            boolean clicked = x + random.nextGaussian() > 0;
            shown.add("e" + event + "," + time + "," + x);
            joined.add(time + "," + x + "," + (clicked ? 1 : 0));
            if (clicked) {
                clicks.add("e" + event + "," + (time + random.nextInt(600)) + ",1");
            }
        }
        JsonNode late = Otol.run(
                        "run --task classification --default-label 0 --label-timeout 1h --order time",
                        SUMMARY,
                        "--input",
                        Files.write(folder.resolve("shown.csv"), shown),
                        "--labels",
                        Files.write(folder.resolve("clicks.csv"), clicks))
                .records()
                .get(0);
        JsonNode even = Otol.run(
                        "run --task classification --label-delay 1h",
                        SUMMARY,
                        "--input",
                        Files.write(folder.resolve("joined.csv"), joined))
                .records()
                .get(0);

        assertThat(late.get("lateLabels").asInt()).isEqualTo(clicks.size() - 1);
        assertThat(late.get("logLoss").asDouble())
                .isLessThan(0.6)
                .isCloseTo(even.get("logLoss").asDouble(), within(1e-9));
    }
}
