package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Made-up incidents, from the command line to the alerts. */
@Timeout(180)
class IncidentCasesTest {
    private static final Path CASES = Path.of("src/test/resources/cases/incidents");
    private static final long START = Instant.parse("2026-01-09T12:00:00Z").toEpochMilli();

    @TempDir
    Path folder;

    private static List<JsonNode> alerts(Path file, String options) {
        return Otol.run("run --predictions /dev/null --alerts -", options, "--input", file)
                .records();
    }

    private static List<JsonNode> opened(String name, String options) {
        return alerts(CASES.resolve(name + ".csv.gz"), options).stream()
                .filter(alert -> alert.get("state").asText().equals("open"))
                .toList();
    }

    private static long minute(JsonNode alert) {
        return (alert.get("ts").asLong() - START) / 60_000;
    }

    private static String brief(JsonNode alert) {
        return alert.path("reason").asText(alert.get("kind").asText()) + " " + minute(alert);
    }

    private Path file(String header, Stream<String> rows) throws IOException {
        return Files.write(
                Files.createTempFile(folder, "in", ".csv"),
                Stream.concat(Stream.of(header), rows).toList());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "same-again | spike 0, recovered 67",
                "after-a-deploy | superseded 0, spike 0, accepted 1440",
                "six-bad-hours | spike 0, recovered 367",
                "dead-for-good | dip 0",
                "gets-worse | spike 0, superseded 30, spike 30, recovered 67",
                "dip-then-spike | dip 0, superseded 10, spike 10, recovered 67",
                "flapping | spike 0, recovered 12, spike 15, recovered 189"
            })
    void anAlertIsOpenWhileItsIncidentLasts(String name, String wanted) {
        assertThat(alerts(CASES.resolve(name + ".csv.gz"), ""))
                .filteredOn(alert -> minute(alert) >= 0)
                .map(IncidentCasesTest::brief)
                .containsExactly(wanted.split(", "));
    }

    @ParameterizedTest
    @CsvSource({
        "monthly-billing, 2024-07-01, 2, 2025-07-14 2025-10-01",
        "early-spike, 2025-01-01, 1, 2025-02-21",
        "zeros-before-use, 2025-04-10, 1, 2025-06-23"
    })
    void aDailyKeyIsNeitherDeafNorNoisy(String name, LocalDate from, int mostOthers, String wanted) {
        String[] dates = wanted.split(" ");
        assertThat(opened(name, ""))
                .map(alert -> LocalDate.ofEpochDay(alert.get("ts").asLong() / 86_400_000))
                .filteredOn(day -> !day.isBefore(from))
                .map(LocalDate::toString)
                .contains(dates)
                .hasSizeLessThanOrEqualTo(dates.length + mostOthers);
    }

    @Test
    void plannedWorkIsNoIncident() {
        assertThat(opened("planned-work", "--weight counts")).isEmpty();
        assertThat(opened("planned-work", "--ignore counts")).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--alerts /dev/null"})
    void aLeakIsForecastToGoOn(String options) {
        JsonNode last = Otol.run(
                        "run --predictions /dev/null --forecast 72", options, "--input", CASES.resolve("leak.csv.gz"))
                .records()
                .get(71);

        assertThat(last.get("prediction").asDouble()).isBetween(85.0, 110.0);
        assertThat(100.0)
                .isBetween(last.get("lower").asDouble(), last.get("upper").asDouble());
    }

    @Test
    void aDiskThatFillsAlertsOnceAndInTime() {
        // The first label above 95.
        long full = Instant.ofEpochSecond(1768230900).toEpochMilli();
        assertThat(opened("disk-fills", "--alert-above 95 --alert-ahead 6h"))
                .filteredOn(alert -> alert.get("kind").asText().equals("limit"))
                .singleElement()
                .satisfies(alert -> {
                    assertThat(Duration.ofMillis(full - alert.get("ts").asLong()))
                            .isBetween(Duration.ofHours(4), Duration.ofHours(8));
                    assertThat(alert.get("message").asText())
                            .matches("The value is 93\\.\\d+, and will pass 95 in about [56] hours\\.");
                });
    }

    /** Requests of two services, 100 a minute each. One has a slow tail from minute 480, and the other stops at minute 500. */
    private Path requests() throws IOException {
        Random random = new Random(3);
        return file(
                "ts,service,y",
                IntStream.range(0, 200 * 520)
                        .filter(row -> row % 2 == 0 || row < 200 * 500)
                        .mapToObj(row -> {
                            boolean isSlow = row % 2 == 0 && row >= 200 * 480 && random.nextDouble() < 0.1;
                            return (START + 300L * row)
                                    + (row % 2 == 0 ? ",slow," : ",\"gone, for good\",")
                                    + Math.round((isSlow ? 1000 : 70) * Math.exp(0.4 * random.nextGaussian()));
                        }));
    }

    @Test
    void eachOfSeveralAggregatesIsWatchedAndAServiceThatStopsIsMissedAtOnce() throws IOException {
        List<JsonNode> alerts = alerts(requests(), "--key service --every 1m --aggregate p95,count --parallelism 2");

        assertThat(alerts)
                .map(alert -> alert.at("/keyFields/service").asText() + "/"
                        + alert.at("/keyFields/aggregate").asText() + " " + brief(alert))
                .containsExactlyInAnyOrder(
                        "slow/p95 spike 480", "gone, for good/count dip 500", "gone, for good/p95 silence 500");
        assertThat(alerts).map(alert -> alert.get("key").asText()).contains("slow,p95");
    }

    @Test
    void aRowThatSeveralAggregatesCannotUseIsRejectedOnce() throws IOException {
        Path rows = file(
                "ts,y", IntStream.range(0, 60).mapToObj(row -> (START + 20_000L * row) + "," + (row == 7 ? "" : row)));
        Otol.Result result = Otol.run("run --every 1m --aggregate max,p50 --input", rows);

        assertThat(result.err()).contains("1 record rejected");
        assertThat(result.records())
                .filteredOn(bucket -> minute(bucket) == 1)
                .map(bucket -> bucket.get("key").asText() + " " + bucket.get("y"))
                .containsExactlyInAnyOrder("max 5.0", "p50 4.0");
    }

    @Test
    void aKeyThatStaysSilentForAWeekIsGone() throws IOException {
        Path rows = file(
                "ts,key,y",
                IntStream.range(0, 3 * 400)
                        .filter(row -> row % 3 == 0 || row / 3 < 50 || (row % 3 == 1 && row / 3 >= 300))
                        .mapToObj(row -> (START + 3_600_000L * (row / 3)) + ","
                                + List.of("well", "back", "gone").get(row % 3) + ",1"));

        assertThat(alerts(rows, ""))
                .map(alert -> alert.get("key").asText() + " " + brief(alert))
                .containsExactlyInAnyOrder(
                        "back silence 3180", "back accepted 13260", "gone silence 3180", "gone accepted 13260");
    }

    @ParameterizedTest
    @CsvSource({"2, 1", "50, 0"})
    void aJobThatRejectsManyOfItsRecordsOpensOneAlert(int oneIn, int wanted) throws IOException {
        Random random = new Random(1);
        Path rows = file(
                "ts,y",
                IntStream.range(0, 3000)
                        .mapToObj(row -> (START + 60_000L * row) + ","
                                + ((row > 1500 && row % oneIn == 0) ? "broken" : 200 + random.nextGaussian())));

        assertThat(alerts(rows, "--alert-on up,down"))
                .hasSize(wanted)
                .allMatch(alert -> alert.get("kind").asText().equals("rejections")
                        && alert.get("message").asText().startsWith("749 of the last 3,000 records were rejected"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--alerts - --alert-above high | not a number in the label's units, such as 95",
                "--alerts - --alert-above 5 --alert-below 9 | --alert-below must be less than --alert-above",
                "--alerts - --alert-ahead 6h | --alert-ahead needs a limit",
                "--alerts - --alert-after 5 | not a duration of up to 366d with a unit",
                "--alerts - --alert-after 5m --time none | --alert-after needs a time",
                "--alert-above 95 | --alert-above needs --alerts or --alertmanager",
                "--every 1h --aggregate p100 | a percentile above p0 and below p100",
                "--every 1h --aggregate count,p0 | a percentile above p0 and below p100",
                "--alertmanager localhost:9093 | http://host:port",
                "--alertmanager ftp://me:s3cret@127.0.0.1 | http://host:port"
            })
    void aWrongOptionSaysWhatIsAccepted(String options, String said) {
        Otol.Result result = Otol.run("run --input", CASES.resolve("leak.csv.gz"), options);

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(said).doesNotContain("s3cret");
    }
}
