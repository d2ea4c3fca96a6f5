package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An operator's files, from the command line to the alerts. */
@Timeout(180)
class AlertRunsTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final long START = 1_704_067_200_000L;
    private static final long HOUR = 3_600_000;

    @TempDir
    Path folder;

    private static List<JsonNode> alerts(Path file, Object... more) {
        return Otol.run(Stream.concat(
                                Stream.of("run --predictions /dev/null --alerts - --input", file), Stream.of(more))
                        .toArray())
                .records();
    }

    private static long hour(JsonNode alert) {
        return (alert.get("ts").asLong() - START) / HOUR;
    }

    private static List<String> brief(List<JsonNode> alerts) {
        return alerts.stream()
                .map(alert -> String.join(
                        " ",
                        alert.path("key").asText(),
                        alert.get("state").asText(),
                        alert.get("kind").asText(),
                        "" + hour(alert)))
                .toList();
    }

    /** Hourly rows of these keys, where the test gives a label. */
    private Path file(String keys, int from, int to, BiFunction<String, Integer, Object> label) throws IOException {
        List<String> rows = new ArrayList<>(List.of("ts,key,y"));
        for (int hour = from; hour < to; hour++) {
            for (String key : keys.split(" ", -1)) {
                Object y = label.apply(key, hour);
                if (y != null) {
                    rows.add(START + hour * HOUR + "," + key + "," + y);
                }
            }
        }
        return Files.write(Files.createTempFile(folder, "in", ".csv"), rows);
    }

    private static Object ordinary(int hour) {
        return 100 + new SplittableRandom(hour).nextInt(10);
    }

    @ParameterizedTest
    @CsvSource({
        "night-spike, '', spike, 1083, 1083",
        "day-outage, '', dip, 1090, 1091",
        "new-level, '', spike, 1089, 1092",
        "goes-silent, --order time, silence, 1080, 1092"
    })
    void anIncidentOpensOnceAndClosesLater(String name, String options, String kind, long from, long to) {
        List<JsonNode> alerts = alerts(CASES.resolve(name + ".csv"), options);
        List<JsonNode> wanted = alerts.stream()
                .filter(alert -> alert.get("key").asText().equals("a")
                        && alert.get("state").asText().equals("open")
                        && hour(alert) >= from
                        && hour(alert) <= to)
                .toList();

        assertThat(wanted)
                .singleElement()
                .matches(alert -> alert.get("kind").asText().equals(kind));
        assertThat(alerts)
                .filteredOn(alert -> alert.get("since").equals(wanted.get(0).get("since"))
                        && alert.get("state").asText().equals("closed"))
                .singleElement()
                .matches(closed -> hour(closed) > hour(wanted.get(0)));
        assertThat(alerts)
                .filteredOn(alert -> alert.get("state").asText().equals("open"))
                .hasSizeLessThanOrEqualTo(2);
    }

    @Test
    void ordinaryKeysRaiseFew() {
        assertThat(alerts(CASES.resolve("all-is-well.csv.gz")))
                .filteredOn(alert -> alert.get("state").asText().equals("open"))
                .hasSizeLessThanOrEqualTo(15);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "--parallelism 3",
                "--order time --state-backend rocksdb",
                "--max-delay 0s --parallelism 2",
                "--every 1h --aggregate mean",
                "--label-delay 2d"
            })
    void silencesAreTheSameHoweverTheFileIsRunAndAPauseOfAllKeysIsNone(String options) throws IOException {
        Path file = file(
                "a b c d",
                0,
                400,
                (key, hour) -> (hour >= 200 && hour < 230)
                                || (key.equals("a") && hour >= 100 && hour < 110)
                                || (key.equals("b") && hour >= 200)
                                || (key.equals("c") && hour >= 398)
                        ? null
                        : ordinary(hour));
        Files.writeString(file, START + 2000 * 24 * HOUR + ",d,100\n", StandardOpenOption.APPEND);

        assertThat(brief(alerts(file, options)))
                .containsExactlyInAnyOrder(
                        "a open silence 103", "a closed silence 110", "b open silence 233", "b closed silence 371");
    }

    @Test
    void aFileInTheOrderOfItsKeysHasOnlyItsRealSilences() throws IOException {
        Path file = file(
                "a b c", 0, 200, (key, hour) -> key.equals("b") && hour >= 100 && hour < 110 ? null : ordinary(hour));
        List<String> rows = new ArrayList<>(Files.readAllLines(file));
        rows.subList(1, rows.size()).sort(Comparator.comparing(row -> row.split(",", -1)[1]));

        assertThat(brief(alerts(Files.write(file, rows), "--order arrival")))
                .containsExactly("b open silence 103", "b closed silence 110");
    }

    @Test
    void theOnlyKeyCanBeSilentAndNeitherAPlanNorAnEmptyReadingIsASignOfLife() throws IOException {
        Path file = file("a", 0, 250, (key, hour) -> (hour >= 100 && hour < 110) || hour >= 200 ? "" : ordinary(hour));

        assertThat(brief(alerts(file))).containsExactly("a open silence 103", "a closed silence 110");
        assertThat(alerts(file, "--alert-on up,down")).isEmpty();
    }

    @Test
    void withBucketsThatAddUpAnOutageIsADip() throws IOException {
        Path file = file(
                "a b", 0, 400, (key, hour) -> key.equals("a") && hour >= 300 && hour < 310 ? null : ordinary(hour));

        assertThat(brief(alerts(file, "--every 1h --aggregate sum")))
                .containsExactly("a open dip 300", "a closed dip 317");
    }

    @Test
    void openAlertsGoOnThroughAnExport() throws IOException {
        BiFunction<String, Integer, Object> label = (key, hour) -> hour < 290 || hour >= 305
                ? ordinary(hour)
                : key.equals("a") ? null : key.equals("b") ? hour % 3 : ordinary(hour);
        Path models = folder.resolve("models");
        Path summary = folder.resolve("summary");

        assertThat(brief(alerts(file("a b c", 0, 300, label), "--models", models, "--summary", summary)))
                .containsExactly("b open dip 290", "a open silence 293");
        assertThat(Otol.read(summary).get(0).get("alerts")).hasToString("{\"opened\":2,\"open\":2}");
        assertThat(brief(alerts(
                        file("a b c", 300, 400, label), "--parallelism 2 --warm-start", models, "--summary", summary)))
                .containsExactlyInAnyOrder("a closed silence 305", "b closed dip 312");
        assertThat(Otol.read(summary).get(0).get("alerts")).hasToString("{\"opened\":0,\"open\":0}");
    }

    @Test
    void aReleasedSavepointGainsAlertsAndOpensWhole() throws IOException {
        Path job = ReleasedJobsTest.VERSION_2.resolve("jobs/seasons");
        List<JsonNode> records = Otol.run(
                        "run",
                        Files.readString(job.resolve("options.txt")).strip(),
                        ReleasedJobsTest.STRICTLY,
                        "--input",
                        job.resolve("after.jsonl"),
                        "--from-savepoint",
                        job.resolve("savepoint"),
                        "--alerts",
                        folder.resolve("alerts"))
                .records();

        Records.assertWhole(records, Otol.read(job.resolve("resumed.jsonl")));
    }

    @Test
    void theReportListsAndMarksThemAndTheTableHasThemAsText() throws IOException {
        Path file = file("=<b> big", 0, 900, (key, hour) -> !key.equals("big") && hour == 300 ? 900 : ordinary(hour));
        Path table = folder.resolve("alerts.csv");
        Path report = folder.resolve("report.html");
        Otol.Result result = Otol.run("run --output-format csv --input", file, "--alerts", table, "--report", report)
                .succeeded();

        assertThat(result.out().lines().findFirst().orElseThrow()).endsWith(",y,loss,anomaly");
        assertThat(result.err()).contains("1 alert opened (spike: 1).");
        assertThat(Files.readAllLines(table))
                .hasSize(3)
                .startsWith("key,state,kind,ts,since,y,prediction,score,message,reason")
                .last()
                .asString()
                .startsWith("'=<b>,closed,spike,2024-01-13T20:00:00Z,2024-01-13T12:00:00Z,");
        assertThat(Files.readString(report))
                .contains(
                        "<td>=&lt;b&gt;</td><td>spike</td><td>2024-01-13 12:00:00</td><td>2024-01-13 20:00:00</td><td>The value is 900, far above")
                .contains("Latest incident for &#39;=&lt;b&gt;&#39;", ">incident</text>")
                .doesNotContain("<b>");
        assertThat(Otol.run("run --output-format csv --input", file).out()).doesNotContain("anomaly");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--sensitivity low | --sensitivity needs --alerts",
                "--alerts - --sensitivity loud | not one of low, medium, high",
                "--alerts - --alert-min -1 | --alert-min",
                "--alerts - --task classification | these are classes"
            })
    void aWrongOptionIsNamed(String options, String said) {
        Otol.Result result = Otol.run("run --input", CASES.resolve("night-spike.csv"), options);

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(said);
    }
}
