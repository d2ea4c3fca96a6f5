package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs that start from the last one's export. */
class ContinuingTest {
    private static final Path CASES = Path.of("src/test/resources/cases/continuing");
    private static final String DAILY = "--target units --key item --every 1d --aggregate sum --forecast 7";

    @TempDir
    Path folder;

    private record Night(JsonNode summary, List<JsonNode> forecasts, String err) {}

    private Night night(Path input, String options) throws IOException {
        Path models = folder.resolve("models.jsonl");
        Path summary = folder.resolve("summary.json");
        Object[] start = Files.exists(models) ? new Object[] {"--warm-start", models} : new Object[] {"", ""};
        Otol.Result result = Otol.run(
                "run --predictions /dev/null",
                options,
                "--input",
                input,
                "--models",
                models,
                "--summary",
                summary,
                start[0],
                start[1]);
        List<JsonNode> forecasts = result.records();
        return new Night(Otol.read(summary).get(0), forecasts, result.err());
    }

    private static List<JsonNode> atOnce(Path input, String options) {
        return Otol.run("run --predictions /dev/null", options, "--input", input)
                .records();
    }

    private Path file(String header, List<String> rows) throws IOException {
        return Files.write(
                Files.createTempFile(folder, "in", ".csv"),
                Stream.concat(Stream.of(header), rows.stream()).toList());
    }

    @ParameterizedTest
    @CsvSource({
        "receipts, 4, receipts, --every 1d --forecast 7",
        "noon, 2, receipts, --every 1d --forecast 7",
        "overlap, 2, receipts, --every 1d --forecast 7",
        "slow, 4, slow, --every 1d --forecast 7 --time day",
        "midweek, 2, midweek, --every 1w --forecast 2"
    })
    void theLastNightHasTheForecastsOfOneRun(String name, int nights, String whole, String more) throws IOException {
        String options = "--target units --key item --aggregate sum " + more;
        List<JsonNode> forecasts = List.of();
        for (int night = 0; night < nights; night++) {
            forecasts =
                    night(CASES.resolve(name + "-" + night + ".csv"), options).forecasts();
        }

        assertThat(forecasts).isNotEmpty().isEqualTo(atOnce(CASES.resolve(whole + "-all.csv"), options));
    }

    @Test
    void theManualsNightlyCommandRunsForThirtyNights() throws IOException {
        String command = Files.readString(Path.of("../docs/demand.md"))
                .replaceFirst("(?s).*## Go on tomorrow.*?otol run --input tonight.csv (.*?) > forecasts.csv.*", "$1")
                .replaceAll("[\\\\\\s]+", " ");
        assertThat(command).endsWith(" --models models.jsonl --warm-start models.jsonl");
        String options = command.replaceFirst(" --models .*", "");
        Random random = new Random(1);
        List<List<String>> days = IntStream.range(0, 51)
                .mapToObj(day -> IntStream.range(0, 12)
                        .filter(hour -> hour == 0 || hour == 11 || random.nextBoolean())
                        .mapToObj(hour -> LocalDate.of(2026, 1, 5).plusDays(day) + "T" + (10 + hour) + ":00:00,harbour,"
                                + (random.nextInt(8) == 0 ? "cake" : "tea") + "," + (1 + random.nextInt(3)))
                        .toList())
                .toList();
        String header = "ts,store,item,units";
        Path models = folder.resolve("models.jsonl");
        Otol.run(
                        "run",
                        options,
                        "--input",
                        file(
                                header,
                                days.stream().limit(21).flatMap(List::stream).toList()),
                        "--models",
                        models)
                .succeeded();

        String forecasts = "";
        for (List<String> day : days.subList(21, days.size())) {
            forecasts = Otol.run(
                            "run", options, "--input", file(header, day), "--models", models, "--warm-start", models)
                    .succeeded()
                    .out();
        }

        assertThat(forecasts)
                .hasLineCount(21)
                .isEqualTo(Otol.run(
                                "run",
                                options,
                                "--input",
                                file(header, days.stream().flatMap(List::stream).toList()))
                        .succeeded()
                        .out());
    }

    @Test
    void theSameNightTwiceLearnsNothingAndForecastsTheSame() throws IOException {
        Night first = night(CASES.resolve("receipts-0.csv"), DAILY);
        Night second = night(CASES.resolve("receipts-0.csv"), DAILY);

        assertThat(second.forecasts()).isNotEmpty().isEqualTo(first.forecasts());
        assertThat(second.summary().get("learned").asInt()).isZero();
        assertThat(second.summary().get("repeated").asInt()).isEqualTo(2125);
    }

    @ParameterizedTest
    @CsvSource({"continuing/read-twice.csv, 300", "clock/same-day-rows.csv, 3000"})
    void aTableThatIsReadTwiceIsLearnedOnce(String name, int rows) throws IOException {
        night(CASES.resolveSibling(name), "");
        Night second = night(CASES.resolveSibling(name), "");

        assertThat(second.summary().get("learned").asInt()).isZero();
        assertThat(second.summary().get("restated").asInt()).isZero();
        assertThat(second.summary().get("repeated").asInt()).isEqualTo(rows);
        assertThat(second.err()).contains("repeated from an earlier run");
    }

    @Test
    void aRestatedLabelTakesItsPlaceInTheHistory() throws IOException {
        night(CASES.resolve("restated-0.csv"), "--forecast 7");
        Night second = night(CASES.resolve("restated-1.csv"), "--forecast 7");
        List<JsonNode> whole = atOnce(CASES.resolve("restated-all.csv"), "--forecast 7");

        assertThat(second.summary().get("restated").asInt()).isEqualTo(6);
        assertThat(second.forecasts())
                .hasSize(7)
                .zipSatisfy(
                        whole,
                        (own, expected) -> assertThat(own.get("prediction").asDouble())
                                .isCloseTo(expected.get("prediction").asDouble(), withinPercentage(3)));
    }

    @Test
    void aRowDatedAheadDoesNotMakeTheNextNightsOld() throws IOException {
        List<String> rows = IntStream.range(0, 80)
                .mapToObj(day -> LocalDate.of(2026, 1, 1).plusDays(day) + "," + (50 + day % 7))
                .toList();
        List<String> first = new ArrayList<>(rows.subList(0, 40));
        first.add(rows.get(79));
        night(file("day,y", first), "--time day");

        for (int day = 40; day < 43; day++) {
            assertThat(night(file("day,y", List.of(rows.get(day))), "--time day")
                            .summary()
                            .get("learned")
                            .asInt())
                    .isEqualTo(1);
        }
    }

    @Test
    void aReceiptForABucketThatAnEarlierRunHasClosedIsRejected() throws IOException {
        night(
                file(
                        "ts,item,units",
                        List.of(
                                "2026-01-01,a,1",
                                "2026-01-01,b,1",
                                "2026-01-02,a,1",
                                "2026-01-03,a,1",
                                "2026-01-04,a,1")),
                DAILY);

        assertThat(night(file("ts,item,units", List.of("2026-01-02,a,5", "2025-12-31,b,5", "2026-01-05,a,1")), DAILY)
                        .err())
                .contains("2 records rejected", "had no such row");
    }

    @Test
    void aDayThatEndsAtItsWeekdaysClosingTimeIsWhole() {
        assertThat(atOnce(CASES.resolve("short-sunday.csv"), DAILY)
                        .get(0)
                        .get("ts")
                        .asLong())
                .isEqualTo(Instant.parse("2026-03-30T00:00:00Z").toEpochMilli());
    }

    @Test
    void oneKeysRowDatedAheadFillsNothing() throws IOException {
        List<String> lines = Files.readAllLines(CASES.resolve("receipts-all.csv"));
        List<String> rows = new ArrayList<>(lines.subList(1, lines.size()));
        rows.add((1772992439 + 40 * 86_400) + ",milk,1");
        Night night = night(file(lines.get(0), rows), DAILY);

        assertThat(night.forecasts()).isEqualTo(atOnce(CASES.resolve("receipts-all.csv"), DAILY));
        assertThat(night.err()).contains("1 record rejected", "far from all others");
    }

    @ParameterizedTest
    @CsvSource({
        "--parallelism 1",
        "--parallelism 3 --forecast-every 1",
        "--algorithm d-ogd",
        "--global",
        "--every 1w --aggregate mean"
    })
    void keysThatStoppedAreForecastForTheComingWeeksOrNamed(String more) throws IOException {
        Night night = night(CASES.resolve("keys-that-stopped.csv"), "--forecast 4 " + more);

        List<Long> weeks = Stream.iterate(Instant.parse("2027-09-27T00:00:00Z"), week -> week.plus(Duration.ofDays(7)))
                .limit(4)
                .map(Instant::toEpochMilli)
                .toList();
        for (String key : List.of("steady-0", "steady-3", "rare")) {
            assertThat(Otol.byKey(night.forecasts).get(key))
                    .as(key)
                    .map(step -> step.get("ts").asLong())
                    .endsWith(weeks.toArray(Long[]::new));
        }
        assertThat(night.summary.at("/forecast/keysGone").asInt()).isOne();
        assertThat(night.err).contains("1 key is gone too long to forecast: stale.");
    }

    /** Rows for "steady" on all 60 days, for "paused" on the first 55, and for "rare" on three. */
    private static List<String> unevenDays() {
        return IntStream.range(0, 60)
                .boxed()
                .flatMap(day -> Stream.of("steady", "paused", "rare")
                        .filter(key -> key.equals("steady")
                                || (key.equals("paused")
                                        ? day < 55
                                        : List.of(3, 20, 49).contains(day)))
                        .map(key -> LocalDate.of(2026, 1, 1).plusDays(day) + "," + key + "," + (10 + day % 7)))
                .toList();
    }

    @Test
    void aNightOfOneRowGivesAbsentKeysTheForecastsOfOneRun() throws IOException {
        List<String> rows = unevenDays();
        night(file("day,key,y", rows.subList(0, rows.size() - 1)), "--time day --forecast 3");

        assertThat(night(file("day,key,y", rows.subList(rows.size() - 1, rows.size())), "--time day --forecast 3")
                        .forecasts)
                .containsExactlyInAnyOrderElementsOf(atOnce(file("day,key,y", rows), "--time day --forecast 3"))
                .hasSize(9)
                .filteredOn(step -> step.get("step").asInt() == 1)
                .allMatch(step -> step.get("ts").asLong()
                        == Instant.parse("2026-03-02T00:00:00Z").toEpochMilli());
    }

    @Test
    void oneRowDatedAheadMovesNoOtherKeysForecast() throws IOException {
        List<String> mistyped = Stream.concat(unevenDays().stream(), Stream.of("2026-04-10,other,3"))
                .toList();

        assertThat(atOnce(file("day,key,y", mistyped), "--forecast 3"))
                .hasSize(9)
                .containsExactlyInAnyOrderElementsOf(atOnce(file("day,key,y", unevenDays()), "--forecast 3"));
    }

    @Test
    void aFileThatOnlyAddsToTheLastDayCanBeRunAgain() throws IOException {
        List<String> days = IntStream.range(0, 60)
                .mapToObj(day -> LocalDate.of(2026, 1, 1).plusDays(day) + ",tea," + (3 + day % 4))
                .toList();
        Path late = file("ts,item,units", List.of("2026-03-01,tea,20", "2026-03-01,tea,1"));
        night(file("ts,item,units", days), DAILY);
        Night first = night(late, DAILY);

        assertThat(first.summary().path("repeated").asInt()).isZero();
        for (int again = 0; again < 2; again++) {
            Night replay = night(late, DAILY);
            assertThat(replay.forecasts()).isNotEmpty().isEqualTo(first.forecasts());
            assertThat(replay.summary().get("repeated").asInt()).isEqualTo(2);
        }
    }

    @Test
    void aCorrectedColumnOfATableIsRestated() throws IOException {
        String options = "--target units --forecast 7";
        List<String> days = IntStream.range(0, 60)
                .mapToObj(day -> LocalDate.of(2026, 1, 1).plusDays(day) + (day % 9 == 0 ? ",1,30" : ",0,10"))
                .toList();
        night(file("ts,promotion,units", days), options);
        JsonNode summary = night(
                        file("ts,promotion,units", List.of(days.get(55).replace(",0,", ",1,"), days.get(56))), options)
                .summary();

        assertThat(summary.get("restated").asInt()).isOne();
        assertThat(summary.get("repeated").asInt()).isOne();
    }

    @Test
    void aReceiptThatComesLateIsAddedToItsOpenBucketOrElseRejected() throws IOException {
        String header = "ts,item,units";
        List<String> receipts = IntStream.range(0, 24 * 20)
                .mapToObj(hour -> LocalDateTime.of(2026, 1, 1, 0, 0).plusHours(hour) + ":00,tea," + (1 + hour % 5))
                .toList();
        List<String> first = new ArrayList<>(receipts.subList(0, 24 * 19 + 12));
        String ofOpenDay = first.remove(24 * 19 + 5);
        night(file(header, first), DAILY);
        Night second = night(
                file(
                        header,
                        Stream.concat(
                                        Stream.of(ofOpenDay, "2026-01-18T10:30:00,tea,9", receipts.get(24 * 17)),
                                        receipts.stream().skip(24 * 19 + 12))
                                .toList()),
                DAILY);

        assertThat(second.forecasts()).isNotEmpty().isEqualTo(atOnce(file(header, receipts), DAILY));
        assertThat(second.summary().get("repeated").asInt()).isEqualTo(1);
        assertThat(second.summary().get("rejected").asInt()).isEqualTo(1);
        assertThat(second.err()).contains("had no such row");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--task classification", "--algorithm ogd"})
    void aModelWithoutAHistoryRejectsALateRowAndPassesOverARepeatedOne(String options) throws IOException {
        List<String> rows = IntStream.range(0, 600)
                .mapToObj(day -> LocalDate.of(2024, 1, 1).plusDays(day) + "," + day % 7 + "," + day % 2)
                .toList();
        List<String> first = new ArrayList<>(rows.subList(0, 590));
        first.remove(580);
        night(file("ts,a,y", first), options);
        JsonNode summary = night(file("ts,a,y", rows), options).summary();

        assertThat(summary.get("learned").asInt()).isEqualTo(10);
        assertThat(summary.get("repeated").asInt()).isEqualTo(589);
        assertThat(summary.get("rejected").asInt()).isEqualTo(1);
    }

    @Test
    void aNightThatWasMissedTakesItsPlaceWhenItComes() throws IOException {
        String header = "ts,item,units";
        List<String> receipts = IntStream.range(0, 4 * 40)
                .mapToObj(i -> LocalDateTime.of(2026, 1, 1, 0, 0).plusHours(6L * i) + ":00,tea," + (5 + i % 3))
                .toList();
        night(file(header, receipts.subList(0, 4 * 38)), DAILY);
        night(file(header, receipts.subList(4 * 39, 4 * 40)), DAILY);
        Path missed = file(header, receipts.subList(4 * 38, 4 * 39));
        Night late = night(missed, DAILY);

        assertThat(late.summary().get("rejected").asInt()).isZero();
        assertThat(late.summary().get("restated").asInt()).isEqualTo(1);
        assertThat(late.forecasts())
                .hasSize(7)
                .zipSatisfy(
                        atOnce(file(header, receipts), DAILY),
                        (own, whole) -> assertThat(own.get("prediction").asDouble())
                                .isCloseTo(whole.get("prediction").asDouble(), withinPercentage(3)));
        assertThat(night(missed, DAILY).summary().get("repeated").asInt()).isEqualTo(4);
    }

    @Test
    void aFileWithoutRowsIsNamedAsSuch() throws IOException {
        assertThat(Otol.run("run", DAILY, "--input", file("time,item,units", List.of()))
                        .err())
                .contains("has no rows");
    }
}
