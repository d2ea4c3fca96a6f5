package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.ModelFiles;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a run with forecasts writes and says. */
class PlannerRunsTest {
    private static final LocalDate FIRST = LocalDate.of(2025, 1, 6);

    @TempDir
    Path folder;

    private static int promotion(int day) {
        return day * day % 13 < 2 ? 1 : 0;
    }

    /** Rows of key, day, promotion and label. The key sN sells about 10 N a day, and twice that on promotion. */
    private static Stream<String> rows(int keys, int from, int to, boolean labelled) {
        return IntStream.range(from, to)
                .boxed()
                .flatMap(day -> IntStream.rangeClosed(1, keys)
                        .mapToObj(key -> "s" + key + "," + FIRST.plusDays(day) + "," + promotion(day) + ","
                                + (labelled ? 10 * key * (1 + promotion(day)) + day * 7 % 3 : "")));
    }

    @SafeVarargs
    private Path file(Stream<String>... parts) throws IOException {
        List<String> lines = new ArrayList<>(List.of("key,day,promo,y"));
        for (Stream<String> part : parts) {
            part.forEach(lines::add);
        }
        return Files.write(Files.createTempFile(folder, "sales", ".csv"), lines);
    }

    @Test
    void theSummaryLeadsWithTheBacktestAndCountsPlansAndYoungKeys() throws IOException {
        Path input = file(
                rows(12, 0, 60, true), rows(2, 60, 63, false), Stream.of("<new>,2025-03-06,0,5", "idea,2025-03-08,1,"));
        Path summary = folder.resolve("summary");
        Path metrics = folder.resolve("metrics");
        Path report = folder.resolve("report");

        Otol.Result result = Otol.run(
                "run --predictions /dev/null --forecast 5 --quantiles 0.1,0.9 --input",
                input,
                "--summary",
                summary,
                "--metrics",
                metrics,
                "--report",
                report);

        assertThat(result.records())
                .hasSize(60)
                .filteredOn(step -> step.has("planned"))
                .hasSize(6);
        assertThat(result.err())
                .containsSubsequence(
                        "Past forecasts of up to 5 steps were off by",
                        "for the seasonal naive rule",
                        "60 steps, of which 6 had a plan",
                        "2 keys are too young to forecast",
                        "<new>, idea",
                        "Event by event: The model");
        JsonNode all = Otol.read(summary).get(0).get("forecast");
        assertThat(all.fieldNames())
                .toIterable()
                .contains("wape", "bias", "mase", "coverage", "naiveWape", "naiveMase");
        assertThat(List.of(
                        all.get("plannedSteps").asInt(),
                        all.get("keysTooYoung").asInt(),
                        all.get("byStep").size()))
                .containsExactly(6, 2, 5);
        assertThat(Otol.read(metrics).stream()
                        .mapToLong(key -> key.at("/forecast/labels").asLong())
                        .sum())
                .isPositive()
                .isEqualTo(all.get("labels").asLong());
        assertThat(Files.readString(report))
                .containsSubsequence(
                        "<h1>Past forecasts",
                        "forecast for &#39;s12&#39;",
                        "quantiles 0.1 to 0.9",
                        "error by step",
                        "<details>",
                        "D-Regret",
                        "</details>")
                .doesNotContain("<new>", "for &#39;s1&#39;");
    }

    @Test
    void theReportDrawsTheKeysThatAreNamed() throws IOException {
        Path report = folder.resolve("report");
        Otol.run(
                        "run --predictions /dev/null --forecast 3 --parallelism 2 --report-keys s11,s1,s99 --input",
                        file(rows(12, 0, 20, true)),
                        "--report",
                        report)
                .succeeded();
        assertThat(Files.readString(report))
                .containsSubsequence(
                        "forecast for &#39;s11&#39;",
                        "forecast for &#39;s1&#39;",
                        "&#39;s99&#39;",
                        "No label of this key")
                .doesNotContain("forecast for &#39;s12&#39;");
    }

    @Test
    void anExportKeepsThePlansThatWait() throws IOException {
        String options = "run --predictions /dev/null --forecast 7 --quantiles 0.9 --holidays US-CA --input";
        Path models = folder.resolve("models");
        List<JsonNode> whole = Otol.run(
                        options, file(rows(1, 0, 50, true), rows(1, 50, 70, false), rows(1, 50, 60, true)))
                .records();

        Otol.run(options, file(rows(1, 0, 50, true), rows(1, 50, 70, false)), "--models", models)
                .succeeded();

        assertThat(Otol.run(options, file(rows(1, 50, 60, true)), "--warm-start", models)
                        .records())
                .isEqualTo(whole)
                .allMatch(step -> step.has("planned"));
        assertThat(ModelFiles.read(models).get(0).settings()).containsEntry("holidays", "US-CA");
    }

    @Test
    void receiptsTakePlansAndTheTableHasAColumnForEachQuantile() throws IOException {
        Path input = file(rows(1, 0, 90, true), rows(1, 0, 90, true), rows(1, 90, 93, false));

        Otol.Result result = Otol.run(
                        "run --every 1d --aggregate sum --features promo --forecast 3 --quantiles 0.5,0.95 --output-format csv --input",
                        input)
                .succeeded();

        List<String> lines = result.out().lines().toList();
        assertThat(lines.get(0))
                .isEqualTo(
                        "key,from,step,ts,prediction,lower,upper,quantiles.0.5,quantiles.0.95,sum.prediction,sum.lower,sum.upper,sum.quantiles.0.5,sum.quantiles.0.95,planned");
        assertThat(result.err()).contains("3 had a plan", "\n0 records rejected");
        IntStream.range(0, 3)
                .forEach(step -> assertThat(
                                Double.parseDouble(lines.get(1 + step).split(",", -1)[4]))
                        .isCloseTo(2 * (10 * (1 + promotion(90 + step)) + (90 + step) * 7 % 3), within(3.0)));
    }

    @Test
    void aConfigFileListsTheQuantilesAndNamesAFileOfHolidays() throws IOException {
        Path holidays = Files.writeString(
                folder.resolve("days.csv"),
                IntStream.of(10, 22, 31, 41)
                        .mapToObj(day -> FIRST.plusDays(day) + ",Fair\n")
                        .collect(Collectors.joining()));
        Path config = Files.writeString(
                folder.resolve("otol.yaml"), "quantiles: [0.1, 0.9]\nbounds: 0:59\nholidays: " + holidays);
        Path input = file(IntStream.range(0, 40)
                .mapToObj(day ->
                        "a," + FIRST.plusDays(day) + ",," + (Set.of(10, 22, 31).contains(day) ? 50 : 20 + day % 2)));

        assertThat(Otol.run(
                                "run --predictions /dev/null --forecast 3 --ignore promo --config",
                                config,
                                "--input",
                                input)
                        .records())
                .extracting(step -> step.at("/quantiles/0.1").asDouble() > 35)
                .containsExactly(false, true, false);
    }

    @Test
    void aLabelOutsideTheBoundsIsRejected() throws IOException {
        assertThat(Otol.run("run --bounds :15 --input", file(rows(1, 0, 4, true)))
                        .err())
                .contains("2 records rejected", "the label 20 is outside --bounds :15");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--quantiles 90 | such as 0.1,0.5,0.9", "--bounds 9:1 | such as 0:100", "--holidays Germany | DE, ",
                        "--holidays DE-XX | the regions of DE are BB, BE",
                "--holidays absent.csv | there is no file absent.csv",
                        "--holidays US --algorithm ogd | needs --algorithm auto",
                        "--holidays US --time none | --holidays needs a time", "--report-keys a | needs --report"
            })
    void aWrongOptionSaysWhatIsAccepted(String options, String message) throws IOException {
        Otol.Result result = Otol.run("run", options, "--input", file(rows(1, 0, 4, true)));
        assertThat(result.status()).as(result.err()).isEqualTo(2);
        assertThat(result.err()).contains(message);
    }
}
