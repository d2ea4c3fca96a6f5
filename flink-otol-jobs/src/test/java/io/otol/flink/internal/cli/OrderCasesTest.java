package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The numbers that a buyer orders from. */
class OrderCasesTest {
    private static final Path CASES = Path.of("src/test/resources/cases/orders");

    @TempDir
    Path folder;

    private static List<JsonNode> forecasts(String file, String options) {
        return Otol.run("run --predictions /dev/null", options, "--input", CASES.resolve(file))
                .records();
    }

    private static List<String[]> rows(String file) throws IOException {
        return Files.readAllLines(CASES.resolve(file)).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }

    private Path file(String header, Stream<String> rows) throws IOException {
        return Files.write(
                Files.createTempFile(folder, "in", ".csv"),
                Stream.concat(Stream.of(header), rows).toList());
    }

    @Test
    void youngDeadAndWrittenOffItemsGetSaneOrders() {
        Map<String, List<JsonNode>> byKey =
                Otol.byKey(forecasts("young-and-dead.csv", "--forecast 4 --quantiles 0.5,0.95"));
        ToDoubleFunction<String> order =
                key -> byKey.get(key).get(3).at("/sum/quantiles/0.95").asDouble();

        assertThat(order.applyAsDouble("launch")).isBetween(400.0, 2000.0);
        assertThat(order.applyAsDouble("ramp")).isBetween(120.0, 400.0);
        assertThat(order.applyAsDouble("delisted")).isBetween(0.0, 20.0);
        assertThat(order.applyAsDouble("write-off")).isBetween(0.0, 60.0);
    }

    @Test
    void theSumsOfWanderingSeriesLieWithinTheirQuantilesAndTheRunSaysHowOften() throws IOException {
        Path summary = folder.resolve("summary");
        Path report = folder.resolve("report.html");
        Otol.Result run = Otol.run(
                "run --predictions /dev/null --forecast 10 --quantiles 0.05,0.95 --input",
                CASES.resolve("wandering.csv.gz"),
                "--summary",
                summary,
                "--report",
                report);
        Map<String, List<JsonNode>> byKey = Otol.byKey(run.records());
        long outside = rows("wandering-sums.csv").stream()
                .filter(row -> {
                    JsonNode quantiles = byKey.get(row[0]).get(9).at("/sum/quantiles");
                    double sum = Double.parseDouble(row[1]);
                    return sum < quantiles.get("0.05").asDouble()
                            || sum > quantiles.get("0.95").asDouble();
                })
                .count();

        assertThat(outside / 500.0).isBetween(0.06, 0.15);
        JsonNode sums = Otol.read(summary).get(0).at("/forecast/sum");
        assertThat(sums.at("/quantiles/0.95").asDouble()).isBetween(0.9, 0.98);
        assertThat(sums.at("/quantiles/0.05").asDouble()).isBetween(0.02, 0.1);
        assertThat(sums.get("coverage").asDouble())
                .isCloseTo(
                        sums.at("/quantiles/0.95").asDouble()
                                - sums.at("/quantiles/0.05").asDouble(),
                        within(0.01));
        assertThat(List.of(run.err().replaceAll("\\s+", " "), Files.readString(report)))
                .allMatch(text -> text.contains("the 0.95 quantile in"));
    }

    @ParameterizedTest
    @CsvSource({"true, '', 0, 0.12", "true, --global, 0, 0.12", "false, '', 0.3, 0.7"})
    void pastPromotionsCountAsPlannedIfTheForecastIs(boolean hasPlans, String options, double least, double most)
            throws IOException {
        Path input = file(
                "week,key,deal,y",
                rows("promotions.csv").stream()
                        .filter(row -> hasPlans || !row[3].isEmpty())
                        .map(row -> String.join(",", row)));
        JsonNode figures = Otol.run(
                        "run --predictions /dev/null --forecasts /dev/null --forecast 4 --summary -",
                        options,
                        "--input",
                        input)
                .records()
                .get(0)
                .get("forecast");

        assertThat(figures.get("wape").asDouble()).isBetween(least, most);
        assertThat(figures.at("/sum/wape").asDouble()).isBetween(least / 3, most);
        assertThat(figures.at("/sum/coverage").asDouble()).isBetween(0.8, 0.99);
    }

    @Test
    void anOldItemsFirstPromotionIsKnownFromTheOthers() {
        List<JsonNode> never = Otol.byKey(forecasts("first-promotion.csv", "--forecast 4 --global"))
                .get("never");

        assertThat(never.get(0).get("prediction").asDouble()).isBetween(280.0, 320.0);
        assertThat(never.get(1).get("prediction").asDouble()).isBetween(750.0, 1050.0);
    }

    @ParameterizedTest
    @CsvSource({
        "month-end-peak, --forecast 120, 45",
        "day-28, --forecast 60, 15",
        "eleven-months, --forecast 12, 12",
        "sawtooth, --forecast 672, 5",
        "v-shaped-weather, --key site --forecast 28, 8",
        "lockdown, --forecast 12, 50",
        "step-in-only-year, --forecast 3, 8"
    })
    void aShapeIsForecast(String name, String options, double limit) throws IOException {
        Map<Long, Double> byTime = forecasts(name + ".csv", options).stream()
                .collect(Collectors.toMap(
                        step -> step.get("ts").asLong(),
                        step -> step.get("prediction").asDouble()));

        assertThat(rows(name + "-truth.csv").stream()
                        .mapToDouble(row -> Math.abs(Double.parseDouble(row[row.length - 1])
                                - byTime.get(LocalDateTime.parse(row[row.length - 2])
                                        .toInstant(ZoneOffset.UTC)
                                        .toEpochMilli())))
                        .average()
                        .orElseThrow())
                .isLessThan(limit);
    }

    @Test
    void aTableHasPlainDatesAndShortNumbers() {
        List<String> lines = Otol.run(
                        "run --key store,item --forecast 7 --output-format csv --input",
                        CASES.resolve("common-shocks.csv"))
                .succeeded()
                .out()
                .lines()
                .toList();
        List<String> header = List.of(lines.get(0).split(",", -1));
        // The key has a comma.
        String[] first = lines.get(1).replaceFirst("\".*?\"", "key").split(",", -1);

        assertThat(first[header.indexOf("ts")]).isEqualTo("2027-02-09");
        assertThat(first[header.indexOf("prediction")]).matches("\\d{3}\\.\\d{1,4}");
    }

    private static Stream<String> receipts(int days) {
        return IntStream.range(0, days)
                .mapToObj(day ->
                        LocalDate.of(2026, 1, 1).plusDays(day) + ",tea,Green tea," + (day % 6 == 0 ? "1,30" : "0,10"));
    }

    @Test
    void aReturnDoesNotCostItsDaysSales() throws IOException {
        Path input = file(
                "ts,item,name,deal,units", Stream.concat(receipts(10), Stream.of("2026-01-05,tea,Green tea,0,-25")));
        Otol.Result run =
                Otol.run("run --key item --target units --every 1d --aggregate sum --bounds 0: --input", input);

        assertThat(run.records())
                .hasSize(10)
                .element(4)
                .satisfies(day -> assertThat(day.get("y").asDouble()).isEqualTo(10));
        assertThat(run.err()).contains("1 record rejected");
    }

    /** As the manual asks "what if": with the night's models, and a file that has only plans. */
    @ParameterizedTest
    @ValueSource(strings = {"--ignore name", "--features deal --every 1d --aggregate sum"})
    void aFileOfPlansAsksWhatIfAndTheForecastsKeepTheirDescription(String options) throws IOException {
        String job = "run --key item --target units --keep name --forecast 3 --predictions /dev/null " + options;
        Path models = folder.resolve("models.jsonl");
        assertThat(Otol.run(job, "--input", file("ts,item,name,deal,units", receipts(61)), "--models", models)
                        .records())
                .hasSize(3)
                .allMatch(step -> step.at("/kept/name").asText().equals("Green tea"));

        List<JsonNode> steps = Otol.run(
                        job,
                        "--input",
                        file("ts,item,name,deal,units", Stream.of("2026-03-03,tea,,0,", "2026-03-04,tea,,1,")),
                        "--warm-start",
                        models)
                .records();
        assertThat(steps)
                .hasSize(3)
                .allMatch(step -> step.at("/kept/name").asText().equals("Green tea"));
        assertThat(steps.get(0).get("prediction").asDouble()).isBetween(9.0, 11.0);
        assertThat(steps.get(1).get("prediction").asDouble()).isBetween(27.0, 33.0);
    }

    @Test
    void theDaysAfterAClosedOneAreOpenEvenWithoutASale() throws IOException {
        Random random = new Random(5);
        Path receipts = file(
                "ts,closed,y",
                IntStream.range(0, 364)
                        .mapToObj(LocalDate.of(2025, 1, 6)::plusDays)
                        .flatMap(day -> day.getDayOfWeek() == DayOfWeek.SUNDAY
                                ? Stream.of(day + ",1,0")
                                : random.nextDouble() < 0.3 ? Stream.of(day + ",0,1") : Stream.empty()));
        List<JsonNode> steps = Otol.run(
                        "run --predictions /dev/null --every 1d --aggregate sum --features closed --forecast 28 --input",
                        receipts)
                .records();

        assertThat(steps.get(27).at("/sum/prediction").asDouble()).isBetween(5.0, 9.5);
    }

    @Test
    void constantSalesLieWithinTheirOwnForecasts() throws IOException {
        Path summary = folder.resolve("summary.json");
        Otol.run(
                        "run --predictions /dev/null --forecast 28 --quantiles 0.95 --summary",
                        summary,
                        "--input",
                        file(
                                "ts,y",
                                IntStream.range(0, 200)
                                        .mapToObj(
                                                day -> LocalDate.of(2025, 1, 6).plusDays(day) + ",100")))
                .succeeded();

        assertThat(Otol.read(summary).get(0).at("/forecast/sum/coverage").asDouble())
                .isOne();
    }
}
