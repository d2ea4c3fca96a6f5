package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Features;
import io.otol.flink.internal.input.avro.IdHeaders;
import io.otol.flink.internal.input.csv.CsvFormat;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.record.Event;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Schemas;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each way of writing the same three events gives the same three events. */
@Isolated("It changes the default locale and zone.")
class TwinsTest {
    private static final String CLEAN = "key,price,town,y\n7,1234.5,Köln,10\n8,0.25,Åre,-2.5\n7,,Köln,3\n";
    private static final List<String> MEANING =
            List.of("7 {price=1234.5, town='Köln'} 10.0", "8 {price=0.25, town='Åre'} -2.5", "7 {town='Köln'} 3.0");
    private static final List<String> OBJECTS = List.of(
            "{\"key\":7,\"price\":1234.5,\"town\":\"Köln\",\"y\":10}",
            "{\"y\":-2.5,\"town\":\"Åre\",\"price\":0.25,\"key\":\"8\"}",
            "{\"key\":7.0,\"price\":null,\"town\":\"Köln\",\"y\":3}");

    @TempDir
    Path folder;

    private static Arguments twin(String name, String text, String... options) {
        return twin(name, text.getBytes(UTF_8), options);
    }

    private static Arguments twin(String name, byte[] bytes, String... options) {
        return Arguments.of(name, bytes, options);
    }

    private static byte[] zipped(String... members) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (String member : members) {
            try (OutputStream out = new GZIPOutputStream(bytes)) {
                out.write(member.getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    static Stream<Arguments> twins() throws IOException {
        String semicolons = CLEAN.replace(',', ';');
        String lines = String.join("\n", OBJECTS);
        Stream<Arguments> missing = Stream.of("NA", "n/a", "NaN", "null", "?", " ")
                .map(code -> twin("missing as '" + code + "'", CLEAN.replace(",,", "," + code + ",")));
        return Stream.concat(
                missing,
                Stream.of(
                        twin("clean", CLEAN),
                        twin("byte-order mark", "\ufeff" + CLEAN),
                        twin("UTF-16", CLEAN.getBytes(StandardCharsets.UTF_16)),
                        twin(
                                "UTF-16, little-endian with tabs",
                                ("\ufeff" + CLEAN.replace(',', '\t')).getBytes(StandardCharsets.UTF_16LE)),
                        twin("UTF-16 with no mark", CLEAN.getBytes(StandardCharsets.UTF_16LE)),
                        twin("Windows-1252", CLEAN.getBytes(Charset.forName("windows-1252"))),
                        twin("another code page", CLEAN.getBytes(Charset.forName("IBM850")), "encoding", "cp850"),
                        twin("semicolons", semicolons),
                        twin("bars", CLEAN.replace(',', '|')),
                        twin("decimal commas", semicolons.replace('.', ',')),
                        twin(
                                "decimal commas and thousands",
                                semicolons.replace('.', ',').replace("1234", "1.234")),
                        twin("thousands by spaces", semicolons.replace('.', ',').replace("1234", "1\u00a0234")),
                        twin("thousands by commas", CLEAN.replace("1234.5", "\"1,234.5\"")),
                        twin("quoted decimal commas", CLEAN.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\"")),
                        twin(
                                "currency",
                                CLEAN.replace("1234.5", "\"$1,234.50\"").replace("0.25", "$0.25")),
                        twin("a negative in brackets", CLEAN.replace("-2.5", "(2.5)")),
                        twin("a trailing minus", CLEAN.replace("-2.5", "2.5-")),
                        twin("all quoted", CLEAN.replaceAll("([^,\n]+)", "\"$1\"")),
                        twin("padded", CLEAN.replace(",", " ,  ")),
                        twin("padded and quoted", CLEAN.replaceAll("([^,\n]+)", " \" $1 \" ")),
                        twin("CRLF", CLEAN.replace("\n", "\r\n")),
                        twin("CR", CLEAN.replace('\n', '\r')),
                        twin("no last line end", CLEAN.strip()),
                        twin("empty rows", "\n" + CLEAN.replace("\n", "\n\n,,,\n  \n")),
                        twin("trailing empty columns", CLEAN.replace("\n", ",,\n")),
                        twin("a title", "Sales by town, 2026\n\n" + CLEAN),
                        twin("a padded title", "Sales;;;\nExported;today;;\n;;;\n" + semicolons),
                        twin("Excel's sep line", "sep=;\n" + semicolons),
                        twin(
                                "an unnamed index",
                                ",key,price,town,y\n0,7,1234.5,Köln,10\n1,8,0.25,Åre,-2.5\n2,7.0,,Köln,3\n"),
                        twin(
                                "names in another case",
                                CLEAN.replace("key,", "Store ID,").replace(",y", ",Units Sold"),
                                "key",
                                "store_id",
                                "target",
                                "unitssold"),
                        twin("no header", CLEAN.substring(CLEAN.indexOf('\n')), "columns", "key,price,town,y"),
                        twin("a missing code", CLEAN.replace(",,", ",-200.0,"), "missing", "-200"),
                        twin(
                                "dates",
                                CLEAN.replace("y\n", "y,day,stamp\n")
                                        .replaceAll("(\\d)\n", "$1,03/04/2026,2026-04-03T10:00:00Z\n")),
                        twin(
                                "line ends in a cell",
                                CLEAN.replace("y\n", "y,note\n").replaceAll("(\\d)\n", "$1,\"a \"\"b\"\",\nc\"\n"),
                                "ignore",
                                "note"),
                        twin("gzip", zipped(CLEAN)),
                        twin("gzip in two members", zipped(CLEAN.substring(0, 30), CLEAN.substring(30))),
                        twin("JSON Lines", lines),
                        twin("JSON Lines with a mark and CRLF", "\ufeff" + lines.replace("\n", "\r\n\r\n")),
                        twin("a JSON array", "[" + String.join(",", OBJECTS) + "]"),
                        twin(
                                "an indented array",
                                Otol.parse("[" + String.join(",", OBJECTS) + "]")
                                        .toPrettyString()),
                        twin(
                                "indented objects",
                                OBJECTS.stream()
                                        .map(object -> Otol.parse(object).toPrettyString())
                                        .collect(Collectors.joining("\n"))),
                        twin("numbers as strings", lines.replaceAll("(\"price\"|\"y\"):(-?[\\d.]+)", "$1:\" $2\"")),
                        twin(
                                "features inside x",
                                lines.replaceAll(
                                        "(\"(price|town)\":[^,]+,\"(price|town)\":[^,]+)", "\"x\":{$1},\"other\":5")),
                        twin(
                                "dotted paths",
                                lines.replaceAll("\"key\":([^,}]+)", "\"meta\":{\"store\":$1,\"noise\":1}")
                                        .replaceAll("\"y\":([^,}]+)", "\"out\":{\"y\":$1}"),
                                "key",
                                "meta.store",
                                "target",
                                "out.y",
                                "ignore",
                                "meta.noise")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("twins")
    void meansTheSame(String name, byte[] bytes, String[] options) throws IOException {
        Decodings decoded = new Decodings(Files.write(folder.resolve("input"), bytes), options);
        assertThat(decoded.reasons()).as(name).isEmpty();
        assertThat(decoded.meanings()).isEqualTo(MEANING);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,a,y/2016-07-01 00:00:00,1,2/2016-07-01 01:00:00,3,4",
                "time;a;y/01.07.2016 00:00;1;2/01.07.2016 01:00;3;4",
                "time\ta\ty/2016-07-01 00:00\t1\t2/2016-07-01 01:00\t3\t4",
                "time|a|y/2016-07-01 00:00+02:00|1|2/2016-07-01 01:00+02:00|3|4",
                "time,a,y/\"2016-07-01 00:00:00\",1,2/\"2016-07-01 01:00:00\",3,4",
                "time,a,y/Fri 0:00,1,2/Fri 1:00,3,4",
                "y\ttime\ta/2\t10:30\t1/4\t11:30\t3",
                "A title/time,a,y/2016-07-01 00:00:00,1,2/2016-07-01 01:00:00,3,4/,,/,,"
            })
    void aTimeWithASpaceIsNoPairOfLibsvm(String rows) throws IOException {
        assertThat(decode(rows.replace('/', '\n'), "ignore", "time").meanings())
                .containsExactly(" {a=1.0} 2.0", " {a=3.0} 4.0");
    }

    @Test
    void aSeriesWithOnlyTimesAndLabelsIsLearnedFromItsLabels() throws IOException {
        assertThat(decode("y\ttime\n2\t10:30\n4\t11:30\n6\t12:30").meanings())
                .containsExactly(" {} 2.0", " {} 4.0", " {} 6.0");
        assertThat(decode("time,y\n2016-07-01 00:00:00,2\n2016-07-01 01:00:00,4")
                        .meanings())
                .containsExactly(" {} 2.0", " {} 4.0");
    }

    @ParameterizedTest
    @CsvSource({
        "2026-04, UTC, 2026-04-01T00:00:00Z, 0",
        "2026-Q2, UTC, 2026-04-01T00:00:00Z, 0",
        "2026Q2, UTC, 2026-04-01T00:00:00Z, 0",
        "2026-07-01 12:00, Europe/Berlin, 2026-07-01T10:00:00Z, 7200",
        "2026-07-01T12:00-05:00, Europe/Berlin, 2026-07-01T17:00:00Z, -18000"
    })
    void theOnlyColumnOfDatesIsTheTimeInItsOwnZoneOrTheGivenOne(String text, String zone, Instant time, int offset)
            throws IOException {
        Event event = decode("when,y\n" + text + ",1", "zone", zone).events.get(0);

        assertThat(event.time()).isEqualTo(time.toEpochMilli());
        assertThat(event.example().offsetSeconds()).isEqualTo(offset);
        assertThat(event.example().features().values()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "from,to,y|2026-01-01,2026-01-02,1 # name one with --time",
                "day,y|03/04/2026,1 # --time-format",
                "born,y|1950-01-01,1|2001-01-01,1|1980-01-01,1|1999-01-01,1 # in no order"
            })
    void datesThatMayNotBeTheTimeAreLeftOutWithANote(String rows, String note) throws IOException {
        Decodings decoded = decode(rows.replace('|', '\n'));

        assertThat(decoded.events).isNotEmpty().allMatch(event -> event.time() == Event.NO_TIME);
        assertThat(decoded.notes).singleElement().asString().contains(note);
    }

    @Test
    void aTimeThatNobodyAskedForRejectsNoRecord() throws IOException {
        assertThat(decode("ts,a,y\n2026-01-01,1,1\nsoon,1,1").events)
                .extracting(Event::time)
                .containsExactly(1_767_225_600_000L, Event.NO_TIME);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "{'t':['a','b c'],'y':1} # missing # -9 # t=[a, b c] # 0",
                "{'t':[],'y':1} # missing # -9 # t=[] # 0",
                "{'x':{'t':['a','7']},'y':1} # missing # -9 # t=[a, 7] # 0",
                "{'t':['a'],'u':1,'y':1} # features # t # t=[a] # 0",
                "{'t':[7,8],'y':1} # text # t # t=[7, 8] # 0",
                "{'t':['7','8'],'y':1} # missing # -9 # # 2",
                "{'t':['a',8],'y':1} # missing # -9 # # 2",
                "{'t':['a','b'],'y':1} # ignore # t[0] # # 1"
            },
            quoteCharacter = '"')
    void aListOfWordsIsTagsAndAnyOtherGoesByPosition(
            String record, String option, String value, String bag, int positions) throws IOException {
        Features features = decode(record.replace('\'', '"'), option, value)
                .events
                .get(0)
                .example()
                .features();

        assertThat(features.bags())
                .extracting(own -> own.name() + "=" + own.items())
                .isEqualTo(Stream.ofNullable(bag).toList());
        assertThat(features.values()).hasSize(positions);
    }

    @ParameterizedTest
    @CsvSource({
        "'the printer %d is on fire', 1",
        "'打印机%d着火了请快来', 1",
        "'Upper East Side North', 0",
        "'4f2a-%d-aa01-b2c3-9', 0"
    })
    void onlyAColumnOfPlainSentencesIsTakenAsText(String pattern, int bags) throws IOException {
        String rows = IntStream.range(0, 30)
                .mapToObj(i -> pattern.formatted(i) + ",1")
                .collect(Collectors.joining("\n"));

        assertThat(decode("note,y\n" + rows).events.get(0).example().features().bags())
                .hasSize(bags);
    }

    @Test
    void libsvmMeansWhatItsTableDoes() throws IOException {
        assertThat(decode("# made up\n+1 1:0.5 3:2 # a comment\n-1 2:1e-1 \n", "task", "classification")
                        .meanings())
                .isEqualTo(decode("y,1,2,3\n1,0.5,,2\n0,,0.1,\n", "task", "classification")
                        .meanings());
    }

    @ParameterizedTest
    @CsvSource({"1,0", "+1,-1", "1.0,0.0", "TRUE,False", "Yes,NO"})
    void labelsHaveManySpellings(String positive, String negative) throws IOException {
        assertThat(decode("a,y\n1," + positive + "\n2," + negative, "task", "classification").events)
                .extracting(Event::label)
                .containsExactly(1.0, -1.0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-03-04T05:06:07Z",
                "2026-03-04T05:06:07",
                "2026-03-04 05:06:07.000",
                "2026-03-04T07:06:07+02:00",
                "2026-03-04T00:06:07-0500",
                "2026-03-04 06:06:07+01",
                "2026/03/04 05:06:07",
                "2026-03-04 05:06:07 UTC",
                "1772600767",
                "1772600767.0",
                "1772600767000"
            })
    void timesHaveManySpellingsInAnyLocaleAndZone(String time) throws IOException {
        Locale locale = Locale.getDefault();
        TimeZone zone = TimeZone.getDefault();
        Locale.setDefault(Locale.forLanguageTag("tr-TR"));
        TimeZone.setDefault(TimeZone.getTimeZone("Asia/Kathmandu"));
        try {
            Decodings decoded = decode("TIME,a,y\n" + time + ",1.5,2", "time", "time");
            assertThat(decoded.events).extracting(Event::time).containsExactly(1_772_600_767_000L);
            assertThat(decoded.meanings()).containsExactly(" {a=1.5} 2.0");
        } finally {
            Locale.setDefault(locale);
            TimeZone.setDefault(zone);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"7,1234.5,Köln,10", "7;1234,5;Köln;10\r\n", "7\t1234.5\t\"Köln\"\t10"})
    void aLineOnATopicMeansWhatItDoesInAFile(String line) {
        Schema schema = Schemas.of(
                Schemas.syntax(CsvFormat.CSV, "", List.of("key", "price", "town", "y")),
                Map.of(Role.KEY, "key", Role.TARGET, "y"),
                null);
        assertThat(Decodings.meaning(new Decoder(schema)
                        .decode(null, line.getBytes(UTF_8), IdHeaders.NONE, 0, "", 0)
                        .get(0)
                        .event()))
                .isEqualTo(MEANING.get(0));
    }

    private Decodings decode(String text, String... options) throws IOException {
        return new Decodings(Files.writeString(folder.resolve("input"), text), options);
    }
}
