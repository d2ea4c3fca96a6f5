package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.internal.input.schema.Assembler;
import io.otol.flink.internal.text.Times;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as spreadsheets, loggers and databases write them. */
class OrdinaryFilesTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final String[] ROLES = {"target", "units", "key", "shop", "time", "time"};
    private static final String ROW = "{'shop':'a','time':'2026-01-05','price':2,'units':3}";
    private static final String MEANING = "1767571200000 a {price=2.0} 3.0";

    @TempDir
    Path folder;

    private static List<String> meanings(Decodings decoded) {
        return decoded.events.stream()
                .map(event -> event.time() + " " + Decodings.meaning(event))
                .toList();
    }

    private Decodings decode(String text, String... options) throws IOException {
        return new Decodings(Files.writeString(folder.resolve("input"), text.replace('\'', '"')), options);
    }

    private static String[] roles(String... more) {
        return Stream.concat(Arrays.stream(ROLES), Arrays.stream(more)).toArray(String[]::new);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "comments.csv",
                "commented-header.csv",
                "aligned.txt",
                "serial-dates.csv",
                "compact-times.csv",
                "nanoseconds.csv",
                "total-row.csv",
                "composed-apart.jsonl",
                "padded-keys.jsonl",
                "array-of-arrays.json",
                "batches.jsonl",
                "connect-envelope.jsonl",
                "change-events.jsonl"
            })
    void meansWhatItsCleanTwinDoes(String name) throws IOException {
        Decodings decoded = new Decodings(CASES.resolve(name), ROLES);

        assertThat(meanings(decoded)).hasSize(80).isEqualTo(meanings(new Decodings(CASES.resolve("clean.csv"), ROLES)));
        assertThat(decoded.reasons())
                .isEqualTo(name.startsWith("total") ? List.of("82: " + Assembler.TOTAL) : List.of());
    }

    static Stream<String> otherTwins() {
        String table = "shop,time,price,units\na,2026-01-05,2,3\n";
        return Stream.of(
                "# a, 'note\n".repeat(1500) + table,
                "#" + table.replace("units\n", "units\n# in pieces\n"),
                "# shop  time  price  units\na  2026-01-05  2  3",
                "shop time price units\na 2026-01-05 2 3",
                "shop  time               price  units\na     2026-01-05 00:00   2,0      3",
                table.replace("2026-01-05", "20260105"),
                table.replace("2026-01-05", "20260105T010000+0100"),
                table.replace("2026-01-05", "1767571200000999"),
                table + "Grand total,,2,3\n",
                table + "TOTAL,2026-01-05,2,3\n,,,\n",
                "[\n ['shop','time','price','units'],\n ['a','2026-01-05',2,3]\n]",
                "['shop','time','price','units']\n['a','2026-01-05',2,3]",
                ROW.replace("'a'", "'\u00a0a\u200b'"),
                "{'shop':'a','readings':[{'time':'2026-01-05','price':2,'units':3}]}",
                "{'schema':{},'payload':{'before':null,'op':'c','after':" + ROW + "}}",
                "{'schema':{'fields':[{'field':'time','name':'io.debezium.time.Date'},{'field':'price','type':'bytes','name':'org.apache.kafka.connect.data.Decimal',"
                        + "'parameters':{'scale':'2'}}]},'payload':{'shop':'a','time':20458,'price':'AMg=','units':3}}");
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("otherTwins")
    void soDoOthersOfTheirKinds(String text) throws IOException {
        assertThat(meanings(decode(text, ROLES))).containsExactly(MEANING);
    }

    @Test
    void aShopNamedTotalIsNoRowOfTotals() throws IOException {
        assertThat(decode("shop,a,units\nShell,1,1\nTotal,1,1\nTotal,1,1", "target", "units", "key", "shop").events)
                .hasSize(3);
    }

    @Test
    void updatesAndDeletesAreRejectedAndAPathThatIsSpeltOutKeepsItsMeaning() throws IOException {
        String changes = Stream.of("c", "u", "d")
                .map(op -> "{'op':'" + op + "','before':null,'after':" + (op.equals("d") ? null : ROW) + "}")
                .collect(Collectors.joining("\n"));

        assertThat(decode(changes, ROLES).reasons())
                .satisfiesExactly(
                        update -> assertThat(update).startsWith("2: ").contains("--learn-updates"),
                        delete -> assertThat(delete).contains("deletes a row"));
        assertThat(meanings(decode(changes, roles("learn-updates", "true")))).containsExactly(MEANING, MEANING);
        assertThat(decode(changes, "target", "after.units").meanings().get(1)).contains("after.price=2.0", "op='u'");
        assertThat(decode("{'items':[{'n':1},{'n':2}],'y':1}").meanings())
                .containsExactly(" {items[0].n=1.0, items[1].n=2.0} 1.0");
    }

    @Test
    void whatOnlyTheUserCanTellGetsANote() throws IOException {
        assertThat(new Decodings(CASES.resolve("letter-case.jsonl"), ROLES).notes)
                .anyMatch(note -> note.contains("NØRRE") && note.contains("case"));
        assertThat(new Decodings(CASES.resolve("numbered-items.csv")).notes)
                .singleElement()
                .asString()
                .contains("item_id", "--categorical");
        assertThat(decode(Files.readString(CASES.resolve("numbered-items.csv")).replace("item_id", "article")).notes)
                .singleElement()
                .asString()
                .contains("--categorical");
        assertThat(new Decodings(CASES.resolve("clean.csv"), ROLES).notes).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"postcode", "area"})
    void codesThatAreMostlyDigitsAreCategories(String name) throws IOException {
        Decodings decoded =
                decode(Files.readString(CASES.resolve("postcodes.csv")).replace("postcode", name));

        assertThat(decoded.reasons()).isEmpty();
        assertThat(decoded.reading).contains("categories: " + name);
    }

    @ParameterizedTest
    @CsvSource({
        "sum, regression, 2",
        "product, regression, 2",
        "noisy, regression, 0",
        "sign, classification, 1",
        "coin, classification, 0"
    })
    void featuresThatGiveTheTargetAwayAreNamed(String kind, String task, int names) throws IOException {
        Random random = new Random(4);
        StringBuilder rows = new StringBuilder("other,a,b,y\n");
        for (int i = 0; i < 300; i++) {
            double a = 1 + 9 * random.nextDouble();
            double b = 1 + 9 * random.nextDouble();
            Map<String, Object> labels = Map.of(
                    "sum",
                    a + b,
                    "product",
                    a * b,
                    "noisy",
                    a + b + random.nextGaussian(),
                    "sign",
                    a > 5,
                    "coin",
                    a + random.nextGaussian() > 5);
            rows.append(random.nextDouble() + "," + a + "," + b + "," + labels.get(kind) + "\n");
        }

        String notes = String.join("", decode(rows.toString(), "task", task).notes);

        assertThat(Stream.of("'other'", "'a'", "'b'").filter(notes::contains))
                .isEqualTo(List.of("'a'", "'b'").subList(0, names));
    }

    @Test
    void anyTimeSurvivesEachOfItsSpellings() {
        Random random = new Random(5);
        Times plain = new Times(null, ZoneOffset.UTC);
        Times serial = new Times("serial", ZoneOffset.UTC);
        for (int i = 0; i < 5000; i++) {
            long seconds = random.nextLong(1_000_000_000L, 4_000_000_000L);
            ZonedDateTime time = Instant.ofEpochSecond(seconds).atZone(ZoneOffset.UTC);
            assertThat(Stream.of(
                                    seconds + "",
                                    seconds + "000",
                                    seconds + "000999",
                                    seconds + "000999999",
                                    time.toString(),
                                    DateTimeFormatter.ofPattern("yyyyMMdd:HHmmss", Locale.ROOT)
                                            .format(time),
                                    DateTimeFormatter.ofPattern("yyyyMMddHHmmss", Locale.ROOT)
                                            .format(time))
                            .map(text -> plain.parse(text).millis()))
                    .containsOnly(1000 * seconds);
            assertThat(serial.parse(String.format(Locale.ROOT, "%.7f", 25_569 + seconds / 86_400.0))
                            .millis())
                    .isEqualTo(1000 * seconds);
        }
    }

    @Test
    void aDamagedFileOfAnyOfTheseKindsIsReadOrRefusedWithAReason() throws IOException {
        Random random = new Random(8);
        List<String> twins = otherTwins().skip(1).toList();
        int read = 0;
        for (int i = 0; i < 3000; i++) {
            Path file = Files.write(
                    folder.resolve("input"),
                    BadInputTest.mutate(
                            twins.get(i % twins.size()).replace('\'', '"').getBytes(UTF_8), random));
            try {
                Decodings decoded = new Decodings(file, ROLES);
                assertThat(decoded.rejections)
                        .noneMatch(rejection -> rejection.reason().isBlank());
                read += decoded.events.size();
            } catch (UsageException e) {
                assertThat(e.getMessage()).isNotBlank();
            }
        }
        assertThat(read).isBetween(100, 2900);
    }

    @Test
    void aBatchWhoseOwnFieldsWouldMultiplyPastTheLimitIsRejected() throws IOException {
        String batch = "{'note':'" + "n".repeat(100_000) + "','rows':[" + "{'y':1},".repeat(200) + "{'y':1}]}";

        assertThat(decode("{'a':1,'y':1}\n" + batch).reasons())
                .singleElement()
                .asString()
                .contains("limit of 16 MiB");
    }
}
