package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A planner's files, from the command line to the forecast. The true means are those that the files were drawn around. */
class ForecastCasesTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final double[] WEEK = {1, 0.95, 0.95, 1, 1.15, 1.35, 0.6};

    /** The mean at a step of a forecast, given its date and its place in the whole series, from 0 on. */
    private interface Truth {
        double at(LocalDate date, int place);
    }

    private static List<JsonNode> forecasts(String file, String options) {
        return Otol.run("run --predictions /dev/null", options, "--input", CASES.resolve(file + ".csv"))
                .records();
    }

    private static List<String[]> rows(String file) throws IOException {
        return Files.readAllLines(CASES.resolve(file + ".csv")).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }

    private static double weekly(LocalDate date) {
        return WEEK[date.getDayOfWeek().getValue() - 1];
    }

    private static Arguments shape(String file, String options, double limit, Truth truth) {
        return Arguments.of(file, options, limit, truth);
    }

    static Stream<Arguments> shapes() throws IOException {
        List<String[]> closed = rows("closed-flag");
        List<String[]> easter = rows("easter");
        List<String[]> growing = rows("growing-seasons");
        IntToDoubleFunction growth = place -> Math.pow(1.015, place);
        return Stream.of(
                shape("level-shift", "--forecast 28", 30, (date, place) -> 200 + 100 * weekly(date)),
                shape("last-spike", "--forecast 28", 6, (date, place) -> 100 * weekly(date)),
                shape(
                        "partial-last-month",
                        "--forecast 12",
                        165,
                        (date, place) -> (1000 + 10 * place) * (1 + 0.2 * Math.sin(Math.PI * place / 6))),
                shape("disk-fills", "--forecast 90", 8, (date, place) -> 200 + 2 * place),
                shape(
                        "growing-seasons",
                        "--forecast 24",
                        20,
                        (date, place) -> growth.applyAsDouble(place)
                                * IntStream.range(0, 8)
                                        .map(year -> 12 * year + place % 12)
                                        .mapToDouble(past ->
                                                Double.parseDouble(growing.get(past)[1]) / growth.applyAsDouble(past))
                                        .average()
                                        .orElseThrow()),
                shape(
                        "christmas",
                        "--forecast 21",
                        15,
                        (date, place) -> 100
                                * weekly(date)
                                * (date.getDayOfMonth() == 25
                                        ? 0.05
                                        : Math.abs(date.getDayOfMonth() - 23) <= 1 ? 3 : 1)),
                shape(
                        "closed-flag",
                        "--forecast 28",
                        20,
                        (date, place) -> 500 * weekly(date) * Double.parseDouble(closed.get(place)[1])),
                shape("stock-out", "--forecast 14", 5, (date, place) -> 50 * weekly(date)),
                shape(
                        "easter",
                        "--forecast 35",
                        6,
                        (date, place) -> 100 * weekly(date) + 150 * Double.parseDouble(easter.get(place)[1])),
                shape("hourly-job", "--forecast 120", 1.5, (date, place) -> place % 60 < 3 ? 70 : 20),
                shape("sub-second", "--forecast 100", 1, (date, place) -> 10 + 5 * Math.sin(Math.PI * place / 25)),
                shape(
                        "public-holidays",
                        "--holidays DE --forecast 14",
                        8,
                        (date, place) -> date.getDayOfWeek().getValue() == 7
                                        || Set.of(18, 21).contains(date.getDayOfMonth())
                                ? 40
                                : 200 * weekly(date)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("shapes")
    void theForecastIsNearTheTrueMean(String file, String options, double limit, Truth truth) throws IOException {
        int labels = (int) rows(file).stream()
                .filter(row -> !row[row.length - 1].isEmpty())
                .count();
        assertThat(forecasts(file, options).stream()
                        .mapToDouble(step -> Math.abs(step.get("prediction").asDouble()
                                - truth.at(
                                        LocalDate.ofEpochDay(step.get("ts").asLong() / 86_400_000),
                                        labels - 1 + step.get("step").asInt())))
                        .average()
                        .orElseThrow())
                .isLessThan(limit);
    }

    @Test
    void aShareStaysWithinItsBounds() {
        assertThat(forecasts("percent", "--bounds 0:100 --forecast 26"))
                .hasSize(26)
                .allMatch(step -> step.get("upper").asDouble() <= 100);
    }

    @Test
    void saturdaysThatNeverSellGetNothing() {
        List<JsonNode> steps = forecasts("closed-saturdays", "--forecast 14");
        assertThat(Stream.of(steps.get(5), steps.get(12)))
                .allMatch(step -> step.get("prediction").asDouble() <= 1);
    }

    @Test
    void theDemandOverALeadTimeHasItsOwnQuantiles() {
        JsonNode quantiles = forecasts("lead-time", "--forecast 16 --quantiles 0.5,0.9")
                .get(15)
                .at("/sum/quantiles");
        assertThat(quantiles.get("0.9").asDouble() - quantiles.get("0.5").asDouble())
                .isBetween(35.0, 75.0);
    }

    @Test
    void theIntervalHoldsByDayAndByNight() {
        List<JsonNode> all =
                Otol.run("run --input", CASES.resolve("night-and-day.csv")).records();
        assertThat(all.stream()
                        .skip(all.size() - 672)
                        .collect(Collectors.groupingBy(
                                made -> made.get("y").asDouble() > 200,
                                Collectors.averagingInt(made -> made.get("lower")
                                                                .asDouble()
                                                        <= made.get("y").asDouble()
                                                && made.get("y").asDouble()
                                                        <= made.get("upper").asDouble()
                                        ? 1
                                        : 0))))
                .hasSize(2)
                .allSatisfy((isDay, share) -> assertThat(share).isBetween(0.85, 0.95));
    }

    @Test
    void skewedQuantilesHaveTheirShares() {
        List<JsonNode> all = Otol.run("run --quantiles 0.1,0.5,0.9 --input", CASES.resolve("skewed.csv"))
                .records();
        for (String level : List.of("0.1", "0.5", "0.9")) {
            assertThat(all.stream()
                                    .skip(500)
                                    .filter(made -> made.get("y").asDouble()
                                            < made.get("quantiles").get(level).asDouble())
                                    .count()
                            / 1500.0)
                    .isCloseTo(Double.parseDouble(level), within(0.03));
        }
    }
}
