package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files as people have them, from the command line to the forecast. */
class DataCasesTest {
    private static final Path CASES = Path.of("src/test/resources/cases");

    @TempDir
    Path folder;

    private static List<JsonNode> forecasts(String file, String options) {
        return Otol.run("run --predictions /dev/null", options, "--input", CASES.resolve(file))
                .records();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "store-and-item.csv # --key store,item --forecast 7 # 10 30 100 300",
                "units-in-cells.csv # --target Temperature --forecast 24 # 20",
                "column-per-series.csv # --target north,south,west --forecast 7 # 100 200 400",
                "column-per-year.csv # --wide --key Country --forecast 1 # 1340 2680 4020 5360 6700",
                "prometheus-matrix.json # --key metric.instance --forecast 5 # 10 20 30",
                "prometheus-matrix.json # --forecast 5 # 10 20 30",
                "part-files # --forecast 7 # 100",
                "workbook.xlsx # --forecast 7 # 100",
                "parquet.parquet # --forecast 7 # 100"
            })
    void eachSeriesIsForecastAtItsLevel(String file, String options, String levels) {
        double[] means = Otol.byKey(forecasts(file, options)).values().stream()
                .mapToDouble(steps -> steps.stream()
                        .mapToDouble(step -> step.get("prediction").asDouble())
                        .average()
                        .orElseThrow())
                .sorted()
                .toArray();

        double[] expected =
                Otol.words(levels).stream().mapToDouble(Double::parseDouble).toArray();
        assertThat(means).hasSameSizeAs(expected);
        IntStream.range(0, means.length)
                .forEach(i -> assertThat(means[i]).isCloseTo(expected[i], within(0.06 * expected[i])));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "date-and-time-columns.csv # --target kWh # 2025-02-12T00:00:00Z # PT1H",
                        "year-month-day-hour.csv # --time year,month,day,hour # 2015-01-01T00:00:00Z # PT1H",
                "us-dates.csv # --target kWh --time Time # 2025-01-29T00:00:00Z # PT15M",
                        "date-hour-digits.csv # --target Sessions --time date+hour(yyyymmddhh) # 2024-05-04T00:00:00Z # PT1H",
                "sorted-by-value.csv # --target Sessions # 2024-05-04T00:00:00Z # PT1H",
                        "year-column.csv # --time year # 2025-01-01T00:00:00Z # P365D"
            })
    void theForecastStartsAfterTheLastRowInTheFilesOwnStep(String file, String options, Instant start, Duration step) {
        assertThat(forecasts(file, options + " --forecast 2"))
                .extracting(record -> Instant.ofEpochMilli(record.get("ts").asLong()))
                .containsExactly(start, start.plus(step));
    }

    /** The files' means repeat after so many buckets, so those of the buckets that were learned stand in for the true ones. */
    @ParameterizedTest
    @CsvSource({
        "receipts.csv, --every 1d --aggregate sum, 14, 7, 30",
        "absent-days-are-zero.csv, --every 1d --aggregate sum, 28, 1, 0.5",
        "counter.csv, --every 1h --aggregate increase, 24, 24, 12"
    })
    void rawEventsAreForecastAsASeries(String file, String options, int steps, int period, double error) {
        List<JsonNode> records = Otol.run("run", options, "--forecast " + steps, "--input", CASES.resolve(file))
                .records();
        List<JsonNode> ahead =
                records.stream().filter(record -> record.has("step")).toList();
        long step = ahead.get(1).get("ts").asLong() - ahead.get(0).get("ts").asLong();
        Function<JsonNode, Long> slot = record -> record.get("ts").asLong() / step % period;
        Map<Long, Double> means = records.stream()
                .filter(record -> record.has("y"))
                .collect(Collectors.groupingBy(
                        slot,
                        Collectors.averagingDouble(record -> record.get("y").asDouble())));

        assertThat(ahead).hasSize(steps);
        assertThat(ahead.stream()
                        .mapToDouble(
                                record -> Math.abs(record.get("prediction").asDouble() - means.get(slot.apply(record))))
                        .average()
                        .orElseThrow())
                .isLessThan(error);
    }

    @ParameterizedTest
    @CsvSource({"receipts.csv, true", "absent-days-are-zero.csv, true", "workbook.xlsx, false"})
    void onlyRawEventsGetANoteThatNamesBuckets(String file, boolean isRaw) {
        assertThat(Otol.run("run --input", CASES.resolve(file))
                        .succeeded()
                        .err()
                        .contains("--every"))
                .isEqualTo(isRaw);
    }

    @Test
    void aFileThatIsSortedByAnotherColumnIsLearnedInTheOrderOfTime() throws IOException {
        Path file = Files.write(
                folder.resolve("by-item.csv"),
                Stream.concat(
                                Stream.of("ts,item,y"),
                                IntStream.range(0, 2400)
                                        .mapToObj(i -> (1_767_571_200 + 3600 * (i % 1200)) + ",i" + i / 1200 + ",1"))
                        .toList());
        Otol.Result run = Otol.run("run --algorithm ogd --input", file);

        assertThat(run.records())
                .hasSize(2400)
                .extracting(record -> record.get("ts").asLong())
                .isSorted();
        assertThat(run.err()).contains("is not in the order of its times");
        assertThat(Otol.run("run --algorithm ogd --key item --input", file)
                        .succeeded()
                        .err())
                .doesNotContain("order");
    }

    @Test
    void ofARepeatedRoleTheLastCountsWithANote() {
        Otol.Result run = Otol.run("run --key store --key item --input", CASES.resolve("store-and-item.csv"));

        assertThat(Otol.byKey(run.records())).containsOnlyKeys("tea", "milk");
        assertThat(run.err()).contains("--key store,item");
    }
}
