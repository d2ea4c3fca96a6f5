package io.otol.flink.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Records;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class LearnTest {
    private static final String[] PREDICTED = {
        "t", "prediction", "probability", "label", "probabilities", "lower", "upper", "loss"
    };

    @TempDir
    Path folder;

    private Sql sql;

    @BeforeEach
    void open() {
        sql = new Sql(folder);
    }

    private List<JsonNode> select(Path file, String columns, String call) throws IOException {
        return sql.run(Sql.fileTable("events", columns, file, "json") + "SELECT * FROM " + call)
                .records();
    }

    @Test
    void everyTypeIsReadAsTheSameRecordInJsonIs() throws IOException {
        Path file = sql.file(IntStream.range(0, 300)
                .mapToObj(i -> """
                {"key":%d,"sold":"2026-03-%02d %02d:30:00","born":"1990-01-02","tiny":%d,"big":%s,"share":0.%d,"price":%d.25,\
                "open":%b,"kind":%s,"tags":["a%d","b"],"pair":[%d,1.5],"extra":{"p":%d,"q%d":2},"shop":{"size":%d,"town":"t%d"},"y":%s}""".formatted(
                                i % 2,
                                1 + i / 24,
                                i % 24,
                                i % 7,
                                i % 9 == 0 ? null : 5_000_000_000L + i,
                                1 + i % 9,
                                i % 5,
                                i % 3 == 0,
                                i % 11 == 0 ? null : "\"k" + i % 4 + "\"",
                                i % 3,
                                i % 6,
                                i % 8,
                                i % 2,
                                i % 13,
                                i % 5,
                                i % 17 == 0 ? null : Streams.label(i, 2)))
                .toList());
        List<JsonNode> rows = select(file, """
                `key` INT, sold TIMESTAMP(3), born DATE, tiny TINYINT, big BIGINT, share FLOAT, price DECIMAL(10, 3), `open` BOOLEAN,
                kind STRING, tags ARRAY<STRING>, pair ARRAY<DOUBLE>, extra MAP<STRING, INT>, shop ROW<size INT, town STRING>, y DOUBLE""", Sql.learn("'time', 'sold', 'zone', 'Europe/Paris'"));

        Path metrics = folder.resolve("metrics");
        assertThat(Sql.fields(rows, PREDICTED))
                .isEqualTo(Sql.fields(
                        Otol.run(
                                        "run --time sold --zone Europe/Paris --metrics-every 0 --input",
                                        file,
                                        "--metrics",
                                        metrics)
                                .records(),
                        PREDICTED));
        Otol.byKey(Otol.read(metrics)).forEach((key, records) -> {
            JsonNode last = Otol.byKey(rows).get(key).get(149);
            assertThat(last.get("dRegret"))
                    .isEqualTo(records.get(records.size() - 1).get("dRegret"));
            assertThat(last.get("dcRisk"))
                    .isEqualTo(records.get(records.size() - 1).at("/dcRisk/value"));
        });
        assertThat(rows.get(1).at("/shop/town").asText()).isEqualTo("t1");
    }

    @ParameterizedTest
    @CsvSource({"classification, BOOLEAN", "multiclass, STRING"})
    void classesWithoutAKeyAreThoseOfTheCommandLine(String task, String type) throws IOException {
        Path file = sql.file(IntStream.range(0, 300)
                .mapToObj(i -> "{\"x\":" + Arrays.toString(Streams.features(i)) + ",\"y\":"
                        + (type.equals("BOOLEAN")
                                ? Streams.label(i, 1) > 0
                                : "\"c" + Math.round(Streams.label(i, 1)) + "\"")
                        + "}")
                .toList());
        assertThat(Sql.fields(
                        select(
                                file,
                                "x ARRAY<DOUBLE>, y " + type,
                                "OTOL_LEARN(TABLE events, DESCRIPTOR(y), MAP['task', '" + task + "'])"),
                        PREDICTED))
                .isEqualTo(
                        Sql.fields(Otol.run("run --task", task, "--input", file).records(), PREDICTED));
    }

    @Test
    void lateLabelsAreLearnedAndEachRowIsAnswered() throws IOException {
        Path file = sql.file(Streams.withLateLabels(200, 3, 10, true));
        List<JsonNode> rows = select(file, Sql.EVENTS, Sql.learn(""));

        assertThat(rows).hasSize(400).noneMatch(row -> row.hasNonNull("rejected"));
        assertThat(rows)
                .filteredOn(row -> row.hasNonNull("y"))
                .hasSize(200)
                .allMatch(row -> row.hasNonNull("loss") && !row.hasNonNull("prediction"));
        assertThat(Sql.fields(
                        rows.stream()
                                .filter(row -> row.hasNonNull("prediction"))
                                .toList(),
                        PREDICTED))
                .isEqualTo(Sql.fields(Otol.run("run --input", file).records(), PREDICTED));
    }

    @Test
    void aBacktestFromExportedModelsForecastsAsTheCommandLineDoes() throws IOException {
        List<String> events = Streams.hourly(400, 2);
        Path models = folder.resolve("models");
        Otol.run("run --label-delay 3h --input", sql.file(events.subList(0, 200)), "--models", models)
                .succeeded();
        Path file = sql.file(events.subList(200, 400));
        List<JsonNode> rows = select(
                file,
                "`key` STRING, ts BIGINT, x ROW<a DOUBLE>, y DOUBLE",
                Sql.learn("'label-delay', '3h', 'forecast', '2', 'warm-start', '" + models + "'"));

        Path forecasts = folder.resolve("forecasts");
        assertThat(Sql.fields(rows, PREDICTED))
                .isEqualTo(Sql.fields(
                        Otol.run(
                                        "run --label-delay 3h --forecast 2 --forecast-every 1 --input",
                                        file,
                                        "--warm-start",
                                        models,
                                        "--forecasts",
                                        forecasts)
                                .records(),
                        PREDICTED));
        JsonNode step = rows.get(199).at("/forecasts/1");
        assertThat(step.fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("step", "ts", "prediction", "lower", "upper");
        assertThat(rows.get(199).has("quantiles")).isFalse();
        assertThat(Otol.byKey(Otol.read(forecasts)).get("k1"))
                .anyMatch(other -> other.get("step").asInt() == 2
                        && other.get("prediction").equals(step.get("prediction"))
                        && other.get("ts").asLong()
                                == Instant.parse(step.get("ts").asText()).toEpochMilli());
    }

    @Test
    void quantilesSumsPlansAndTheBacktestAreThoseOfTheCommandLine() throws IOException {
        Path file = sql.file(IntStream.range(0, 45)
                .mapToObj(day -> "{\"key\":\"a\",\"ts\":%d,\"promo\":%d,\"y\":%s}"
                        .formatted(
                                1_735_689_600 + 86_400L * day,
                                day % 5 / 4,
                                day == 39 ? null : 20 + day % 3 + day % 5 / 4 * 30))
                .sorted(Comparator.comparing(line -> !line.contains("null")))
                .toList());
        Path metrics = folder.resolve("metrics");
        List<JsonNode> rows = select(
                file,
                "`key` STRING, ts BIGINT, promo INT, y DOUBLE",
                Sql.learn("'forecast', '3', 'quantiles', '0.1,0.9', 'holidays', 'US', 'bounds', '0:'"));
        List<JsonNode> steps = Otol.run(
                        "run --forecast 3 --forecast-every 1 --quantiles 0.1,0.9 --holidays US --bounds 0: --predictions /dev/null --input",
                        file,
                        "--metrics",
                        metrics)
                .records();

        JsonNode last = rows.get(44);
        assertThat(last.at("/forecasts/2/sum"))
                .isEqualTo(steps.get(steps.size() - 1).get("sum"));
        assertThat(last.get("quantiles").size()).isEqualTo(2);
        assertThat(rows.get(39).at("/forecasts/0/planned").asBoolean()).isTrue();
        assertThat(last.at("/backtest/wape").asDouble())
                .isPositive()
                .isEqualTo(Otol.read(metrics).get(0).at("/forecast/wape").asDouble());
    }

    @Test
    void theLastPlanOfATableComesBackWithTheForecastThatKnowsThemAll() throws IOException {
        Path file = sql.file(IntStream.range(0, 12)
                .mapToObj(day -> "{\"key\":\"a\",\"ts\":%d,\"promo\":%d,\"y\":%s}"
                        .formatted(1_735_689_600 + 86_400L * day, day % 2, day < 10 ? 20 : null))
                .toList());
        assertThat(select(
                                file,
                                "`key` STRING, ts BIGINT, promo INT, y DOUBLE",
                                Sql.learn("'forecast', '3', 'bounds', '0:'"))
                        .get(11)
                        .get("forecasts"))
                .extracting(step -> step.get("planned").asBoolean())
                .containsExactly(true, true, false);
    }

    @Test
    void aRowThatCannotBeUsedHasItsReasonAndDigitsInAStringAreACategory() throws IOException {
        List<String> lines = new ArrayList<>();
        IntStream.range(0, 600)
                .forEach(i -> lines.add("{\"key\":\"a\",\"item\":\"" + i * i % 7 + "\",\"w\":1,\"y\":\""
                        + (i * i % 7 == 2 ? 10 : 0) + "\"}"));
        lines.addAll(List.of(
                "{\"item\":\"1\",\"y\":\"1\"}",
                "{\"key\":\"a\",\"item\":\"1\",\"y\":\"many\"}",
                "{\"key\":\"a\",\"item\":\"1\",\"w\":-1,\"y\":\"1\"}",
                "{\"key\":\"a\",\"item\":\"2\"}"));
        List<JsonNode> rows = select(
                sql.file(lines),
                "`key` STRING, item STRING, w INT, y STRING",
                Sql.learn("'weight', 'w', 'algorithm', 'ons'"));

        assertThat(rows.subList(600, 603))
                .noneMatch(row -> row.hasNonNull("prediction") || row.hasNonNull("dropped"))
                .extracting(row -> row.get("rejected").asText())
                .satisfiesExactly(
                        reason -> assertThat(reason).contains("no key"),
                        reason -> assertThat(reason).contains("'many', not a number"),
                        reason -> assertThat(reason).contains("importance"));
        assertThat(rows.get(603).get("t").asInt()).isEqualTo(601);
        assertThat(rows.get(603).get("prediction").asDouble()).isCloseTo(10, within(1.0));
    }

    @Test
    void aSavepointOfFormatTwoOpensWhole() throws IOException {
        assertResumes(
                "v2",
                "`key` STRING, id STRING, ts BIGINT, a DOUBLE, y DOUBLE",
                "SELECT `key`, t, prediction, loss, dRegret FROM "
                        + Sql.learn("'label-delay', '3h', 'label-timeout', '36500d'"));
    }

    @Test
    void aSavepointOfFormatThreeOpensWhole() throws IOException {
        assertResumes(
                "v3",
                "`key` STRING, ts BIGINT, promo INT, y DOUBLE",
                "SELECT `key`, t, prediction, loss, dRegret, forecasts[3].prediction AS third FROM "
                        + Sql.learn("'forecast', '3', 'forecast-every', '1', 'quantiles', '0.9'"));
    }

    /** A fixture is never made again. Its source and sink have other ids, so only the function's state is restored. */
    private void assertResumes(String version, String columns, String query) throws IOException {
        Path fixture = Path.of("src/test/resources/fixtures", version, "sql").toAbsolutePath();
        Records.assertWhole(
                sql.run(
                                "SET 'execution.state-recovery.ignore-unclaimed-state' = 'true'; SET 'execution.state-recovery.path' = '"
                                        + fixture.resolve("savepoint") + "';"
                                        + Sql.fileTable("events", columns, fixture.resolve("after.jsonl"), "json")
                                        + query)
                        .records(),
                Otol.read(fixture.resolve("resumed.jsonl")));
    }

    /** Three rows, a second apart. */
    private List<JsonNode> slowly(String settings, String columns, String options) throws IOException {
        return sql.run(settings + """
                CREATE TABLE ticks (n INT) WITH ('connector' = 'datagen', 'rows-per-second' = '1', 'fields.n.kind' = 'sequence', 'fields.n.start' = '1', 'fields.n.end' = '3');
                CREATE VIEW events AS SELECT 'a' AS `key`, %s FROM ticks;
                SELECT * FROM %s""".formatted(columns, Sql.learn(options))).records();
    }

    @Test
    void whatWaitsTooLongIsGivenUpAtItsKeysNextRow() throws IOException {
        List<JsonNode> rows = slowly(
                "",
                "n AS id, IF(n = 1, CAST(NULL AS INT), n) AS a, IF(n = 1, 5, CAST(NULL AS INT)) AS y",
                "'label-timeout', '1ms'");

        assertThat(rows)
                .filteredOn(row -> row.hasNonNull("dropped"))
                .singleElement()
                .satisfies(row -> {
                    assertThat(row.at("/dropped/0").asText()).contains("id '1'", "an orphan");
                    assertThat(row.hasNonNull("prediction")).isTrue();
                });
        assertThat(rows.get(2).get("expired").asInt()).isEqualTo(1);
    }

    /** The labels of odd rows are 1, and come right after their row, or else before all rows. One row has a wild time. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void inAReplayWhatWaitsExpiresByTheRowsOwnTimes(boolean labelsFirst) throws IOException {
        List<String> lines = new ArrayList<>();
        for (int row = 0; row < 400; row++) {
            String start = "{\"key\":\"k\",\"id\":\"e" + row + "\",\"ts\":";
            long time = 1_000_000_000L + 600L * row;
            lines.add(start + (row == 0 ? 4_000_000_000L : time) + ",\"a\":" + (row % 3) + "}");
            if (row % 2 == 1) {
                lines.add(labelsFirst ? row / 2 : lines.size(), start + (time + 60) + ",\"y\":1}");
            }
        }
        List<JsonNode> rows = sql.run(
                        Sql.fileTable(
                                        "events",
                                        "`key` STRING, id STRING, ts BIGINT, a DOUBLE, y INT",
                                        sql.file(lines),
                                        "json")
                                + "SELECT * FROM "
                                + Sql.learn(
                                        "'task', 'classification', 'algorithm', 'ogd', 'default-label', '0', 'label-timeout', '1h'"))
                .records();
        JsonNode last = rows.stream()
                .filter(row -> row.hasNonNull("prediction"))
                .reduce((first, next) -> next)
                .orElseThrow();

        assertThat(last.get("t").asInt()).isEqualTo(394);
        assertThat(last.get("expired").asInt()).isEqualTo(197);
        assertThat(last.get("probability").asDouble()).isBetween(0.3, 0.7);
        assertThat(rows).filteredOn(row -> row.hasNonNull("loss")).hasSize(labelsFirst ? 0 : 200);
    }

    @Test
    void theTablesTimeToLiveForgetsAnIdleModelUnlessTheCallHasItsOwn() throws IOException {
        String brief = "SET 'table.exec.state.ttl' = '1 ms';";
        assertThat(slowly(brief, "n AS a, n AS y", "").get(2).get("t").asInt()).isEqualTo(1);
        assertThat(slowly(brief, "n AS a, n AS y", "'state-ttl', '1h'")
                        .get(2)
                        .get("t")
                        .asInt())
                .isEqualTo(3);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "TABLE events, DESCRIPTOR(prise) | has no field 'prise'; the nearest are price",
                "TABLE events, DESCRIPTOR(y, price) | target takes one column",
                "TABLE events, DESCRIPTOR(sold) | the target 'sold' is DATE",
                "TABLE events PARTITION BY y, DESCRIPTOR(y) | both name 'y'",
                "TABLE events, DESCRIPTOR(y), MAP['algoritm', 'ogd'] | no option 'algoritm'; the nearest are algorithm",
                "TABLE events, DESCRIPTOR(y), MAP['algorithm', 'sgd'] | --algorithm",
                "TABLE events, DESCRIPTOR(y), MAP['key', 'price'] | use PARTITION BY",
                "TABLE events, DESCRIPTOR(y), MAP['ignore', 'prize'] | has no field 'prize'",
                "TABLE events, DESCRIPTOR(y), MAP['time', 'none', 'forecast', '2'] | --forecast needs a time",
                "TABLE events, DESCRIPTOR(y), MAP['label-timeout', '1h'] | needs a column 'id'",
                "TABLE events, DESCRIPTOR(y), MAP['warm-start', 'absent'] | there is no file absent",
                "TABLE events, DESCRIPTOR(y), MAP['algorithm', UUID()] | must be constant",
                "TABLE photos, DESCRIPTOR(y) | 'photo' is BYTES",
                "input => TABLE photos, target => DESCRIPTOR(y), options => MAP['ignore', 'photo'], on_time => DESCRIPTOR(taken) | would drop late rows",
                "TABLE totals, DESCRIPTOR(y) | its input is a changelog"
            })
    void aWrongCallFailsAtPlanningByName(String arguments, String message) throws IOException {
        Otol.Result result = sql.run(Sql.fileTable("events", "price DOUBLE, sold DATE, y DOUBLE", folder, "json")
                + Sql.fileTable(
                        "photos",
                        "photo BYTES, y DOUBLE, taken TIMESTAMP(3), WATERMARK FOR taken AS taken",
                        folder,
                        "json")
                + "CREATE VIEW totals AS SELECT price, SUM(y) AS y FROM events GROUP BY price;\n"
                + "EXPLAIN SELECT * FROM OTOL_LEARN(" + arguments + ");");

        assertThat(result.status()).as(result.err()).isEqualTo(2);
        assertThat(result.err().lines().filter(line -> !line.startsWith("note: ")))
                .singleElement()
                .asString()
                .contains("line 4: OTOL_LEARN", message);
    }

    @Test
    void aCompiledPlanOfTheCatalogsFunctionPredictsAsItsQueryDoes() throws IOException {
        Path events = sql.file(Streams.labelled(60, 2));
        Path plan = folder.resolve("plan.json");
        Path out = folder.resolve("out");
        String call = Sql.learn("'algorithm', 'ogd'");
        sql.run("CREATE FUNCTION learn AS 'io.otol.flink.sql.Learn';"
                        + Sql.fileTable("events", Sql.EVENTS, events, "json")
                        + Sql.fileTable("predictions", "`key` STRING, t BIGINT, prediction DOUBLE", out, "json")
                        + "COMPILE PLAN '" + plan + "' FOR INSERT INTO predictions SELECT `key`, t, prediction FROM "
                        + call.replace("OTOL_LEARN", "learn"))
                .succeeded();

        sql.run("EXECUTE PLAN '" + plan + "'").succeeded();

        try (Stream<Path> parts = Files.list(out)) {
            assertThat(Sql.fields(Otol.read(parts.findAny().orElseThrow()), "t", "prediction"))
                    .hasSize(2)
                    .isEqualTo(Sql.fields(select(events, Sql.EVENTS, call), "t", "prediction"));
        }
    }

    @Test
    void alertsAreAColumnOfTheirKeysRowAndASilenceIsToldOnTheKeysReturn() throws IOException {
        Path file = sql.file(IntStream.range(0, 600)
                .filter(i -> i % 2 == 1 || i < 400 || i >= 420)
                .mapToObj(i -> "{\"key\":\"k%d\",\"ts\":%d,\"y\":%d}"
                        .formatted(
                                i % 2,
                                1_704_067_200_000L + i / 2 * 3_600_000L,
                                i == 501 ? 900 : 100 + new SplittableRandom(i).nextInt(10)))
                .toList());
        String columns = "`key` STRING, ts BIGINT, y DOUBLE";
        List<JsonNode> rows = select(file, columns, Sql.learn("'alerts', 'true', 'alert-min', '50'"));

        assertThat(rows)
                .allMatch(row -> row.hasNonNull("anomaly"))
                .filteredOn(row -> row.hasNonNull("alerts"))
                .map(row -> row.get("key").asText() + " " + row.get("t") + " "
                        + row.get("alerts").findValuesAsText("state")
                        + row.at("/alerts/0/kind").asText())
                .containsExactly("k0 201 [open, closed]silence", "k1 251 [open]spike", "k1 259 [closed]spike");
        assertThat(select(file, columns, Sql.learn("'alerts', 'false'")))
                .noneMatch(row -> row.has("alerts") || row.has("anomaly"));
    }

    @Test
    void withAGlobalModelThePartitionIsTheGroupAndPredictsAsTheCommandLineDoes() throws IOException {
        Path file = sql.file(IntStream.range(0, 600)
                .mapToObj(i -> "{\"key\":\"g%d\",\"item\":\"i%d\",\"ts\":%d,\"a\":%d,\"y\":%d}"
                        .formatted(
                                i % 2, i % 10, 1_704_067_200_000L + i / 10 * 3_600_000L, i % 7, 10 * (i % 7) + i % 10))
                .toList());
        List<JsonNode> rows = select(
                file,
                "`key` STRING, item STRING, ts BIGINT, a DOUBLE, y DOUBLE",
                Sql.learn("'global', 'true', 'key', 'item', 'label-delay', '2h'"));

        assertThat(rows)
                .map(row -> row.get("prediction").asDouble())
                .hasSize(600)
                .containsExactlyInAnyOrderElementsOf(
                        Otol.run("run --key item --global-by key --label-delay 2h --input", file).records().stream()
                                .map(row -> row.get("prediction").asDouble())
                                .toList());
    }

    private static String sale(int day, int units) {
        return "{\"key\":\"k\",\"ts\":" + (1_767_571_200 + 86_400L * day) + ",\"y\":" + units + "}";
    }

    @Test
    void aRowThatGoesFarBackIsRejectedAndOneThatLeapsAheadHarmsNoOther() throws IOException {
        List<Integer> days = Stream.of(IntStream.range(0, 30), IntStream.of(400, 30, 32, 31, 5, 33))
                .flatMap(IntStream::boxed)
                .toList();
        List<JsonNode> rows = select(
                sql.file(days.stream().map(day -> sale(day, 7)).toList()),
                "`key` STRING, ts BIGINT, y DOUBLE",
                Sql.learn(""));

        assertThat(rows)
                .hasSize(36)
                .filteredOn(row -> row.hasNonNull("rejected"))
                .containsExactly(rows.get(34));
        assertThat(rows.get(34).get("rejected").asText()).startsWith("late: ");
        assertThat(rows.get(34).hasNonNull("prediction")).isFalse();
    }

    @Test
    void theManualsTumbleRecipeLearnsTheEmptyDays() throws IOException {
        String recipe = Files.readString(Path.of("../docs/buckets.md")).replaceFirst("(?s).*```sql\n(.*?)```.*", "$1");
        Random random = new Random(1);
        List<String> receipts = IntStream.rangeClosed(0, 200)
                .filter(day -> day % 200 == 0 || random.nextInt(3) == 0)
                .mapToObj(day -> "{\"store\":\"harbour\",\"ts\":\""
                        + LocalDate.of(2026, 1, 1).plusDays(day) + " 12:00:00\",\"units\":" + (2 + day % 3) + "}")
                .toList();
        Path file = sql.file(receipts);
        List<JsonNode> rows = sql.run(Sql.fileTable(
                                "receipts",
                                "store STRING, ts TIMESTAMP(3), units DOUBLE, WATERMARK FOR ts AS ts",
                                file,
                                "json")
                        + recipe)
                .records();

        assertThat(rows).hasSameSizeAs(receipts);
        JsonNode last = rows.get(rows.size() - 1);
        assertThat(last.get("t").asInt()).isEqualTo(201);
        assertThat(last.get("forecasts").findValues("prediction").stream()
                        .mapToDouble(JsonNode::asDouble)
                        .average()
                        .orElseThrow())
                .isBetween(0.6, 1.5);
    }

    @Test
    void aLateRowFillsNoDayAgain() throws IOException {
        Path file = sql.file(IntStream.of(0, 1, 2, 3, 5, 6, 7, 4, 8)
                .mapToObj(day -> sale(day, 7))
                .toList());
        assertThat(select(file, "`key` STRING, ts BIGINT, y DOUBLE", Sql.learn("'fill', '1d'"))
                        .get(8)
                        .get("t")
                        .asInt())
                .isEqualTo(10);
    }
}
