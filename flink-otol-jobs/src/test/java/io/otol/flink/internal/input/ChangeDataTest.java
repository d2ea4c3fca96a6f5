package io.otol.flink.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.flink.testing.Avro;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.avro.file.CodecFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Debezium and Kafka Connect write. Single quotes stand for double ones. */
class ChangeDataTest {
    private static final Path CASES = Path.of("src/test/resources/cases");
    private static final String DECIMAL =
            "{'type':'record','name':'io.debezium.data.VariableScaleDecimal','fields':[{'name':'scale','type':'int'},{'name':'value','type':'bytes'}]}";

    @TempDir
    Path folder;

    private Path json(String... lines) throws IOException {
        return Files.writeString(
                folder.resolve("in.jsonl"), String.join("\n", lines).replace('\'', '"'));
    }

    private Path connect(String type, String value) throws IOException {
        return json("{'schema':{'fields':[{'field':'v'," + type + "}]},'payload':{'v':" + value + ",'a':1,'y':2}}");
    }

    private Path avro(String type, String value) throws IOException {
        return Files.write(
                folder.resolve("in.avro"),
                Avro.file(
                        Avro.record(
                                "{'name':'v','type':" + type + "},{'name':'a','type':'int'},{'name':'y','type':'int'}"),
                        CodecFactory.nullCodec(),
                        1,
                        List.of("{'v':" + value + ",'a':1,'y':2}")));
    }

    private static String valueIn(Path file, String... options) throws IOException {
        byte[] row = new Decodings(file, options).events.get(0).origin().raw();
        return new String(row, StandardCharsets.UTF_8).replace('"', '\'').replaceFirst(".*?'v':(.*),'a':1.*", "$1");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "io.debezium.time.Date | 20458 | '2026-01-05'",
                "io.debezium.time.Date | 2147483647 | null",
                "io.debezium.time.Time | 37800000 | '10:30:00'",
                "io.debezium.time.MicroTime | 37800500000 | '10:30:00.5'",
                "io.debezium.time.MicroTime | 360000000000 | 360000000000",
                "io.debezium.time.NanoTime | 37800000000000 | '10:30:00'",
                "io.debezium.time.Timestamp | 1767609000000 | '2026-01-05T10:30:00'",
                "io.debezium.time.Timestamp | -86400000 | '1969-12-31T00:00:00'",
                "io.debezium.time.MicroTimestamp | 1767609000000000 | '2026-01-05T10:30:00'",
                "io.debezium.time.MicroTimestamp | 9223372036825200000 | null",
                "io.debezium.time.NanoTimestamp | 1767609000000000000 | '2026-01-05T10:30:00'",
                "io.debezium.time.ZonedTimestamp | '2026-01-05T10:30:00Z' | '2026-01-05T10:30:00Z'",
                "io.debezium.time.ZonedTimestamp | '-infinity' | null",
                "io.debezium.time.ZonedTime | '10:30:00Z' | '10:30:00'",
                "io.debezium.time.IsoDate | '2026-01-05Z' | '2026-01-05'",
                "io.debezium.time.IsoTime | '10:30:00Z' | '10:30:00'",
                "io.debezium.time.IsoTimestamp | '2026-01-05T10:30:00Z' | '2026-01-05T10:30:00'",
                "io.debezium.time.Interval | 'P0Y0M0DT0H-1M2.5S' | -5.75E7",
                "io.debezium.time.MicroDuration | 1500 | 1500",
                "io.debezium.time.Year | 2026 | 2026",
                "io.debezium.data.EnumSet | 'red,blue' | ['red','blue']",
                "io.debezium.data.Json | '{\\'size\\': 1.50}' | {'size':1.50}",
                "io.debezium.data.Json | '{size' | '{size'",
                "org.apache.kafka.connect.data.Time | 37800000 | '10:30:00'",
                "org.apache.kafka.connect.data.Timestamp | 1767609000000 | '2026-01-05T10:30:00Z'"
            })
    void eachTypeIsTheSameInJsonAndInAvro(String name, String value, String plain) throws IOException {
        String type = "{'type':'" + (value.startsWith("'") ? "string" : "long") + "','connect.name':'" + name + "'}";

        assertThat(valueIn(connect("'name':'" + name + "'", value))).isEqualTo(plain);
        assertThat(valueIn(avro(type, value))).isEqualTo(plain);
    }

    @Test
    void decimalsKeepTheirDigitsWhereverTheyStand() throws IOException {
        String fixed = "{'type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}}";

        assertThat(valueIn(avro(DECIMAL, "{'scale':2,'value':'\\u001d\\u00bd'}")))
                .isEqualTo("76.13");
        assertThat(valueIn(connect("'type':'array','items':" + fixed, "['Hb0=','/w==']")))
                .isEqualTo("[76.13,-0.01]");
        assertThat(valueIn(connect("'type':'map','values':" + fixed, "{'k':'f/////////8='}")))
                .isEqualTo("{'k':92233720368547758.07}");
        assertThat(valueIn(json("{'op':'c','after':{'v':{'scale':-2,'value':'Bw=='},'a':1,'y':2}}")))
                .isEqualTo("700");
        assertThat(valueIn(json("{'v':{'scale':2,'value':'Hb0='},'a':1,'y':2,'__op':'c'}")))
                .isEqualTo("76.13");
        assertThat(valueIn(json("{'v':{'scale':2,'value':'high'},'a':1,'y':2}")))
                .isEqualTo("{'scale':2,'value':'high'}");
    }

    @Test
    void aTimestampWithoutAZoneIsInTheOneThatIsGiven() throws IOException {
        for (Path file : List.of(
                connect("'name':'io.debezium.time.MicroTimestamp'", "1767609000000000"),
                avro("{'type':'long','connect.name':'io.debezium.time.MicroTimestamp'}", "1767609000000000"))) {
            assertThat(new Decodings(file, "time", "v", "zone", "Asia/Tokyo")
                            .events
                            .get(0)
                            .time())
                    .isEqualTo(Instant.parse("2026-01-05T01:30:00Z").toEpochMilli());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'$numberLong': '9007199254740993'} | 9007199254740993",
                "{'$numberDecimal': '76.13'} | 76.13",
                "{'$oid': '596e275826f08b2730779e1f'} | '596e275826f08b2730779e1f'",
                "{'$date': 1767609000000} | '2026-01-05T10:30:00Z'",
                "[{'$date': {'$numberLong': '0'}}] | ['1970-01-01T00:00:00Z']",
                "'__debezium_unavailable_value' | null"
            })
    void mongosDocumentIsARowOfPlainValues(String value, String plain) throws IOException {
        String document = ("{'v': " + value + ", 'a': 1, 'y': 2}").replace("'", "\\'");
        Path file = json("{'op':'c','after':'" + document + "'}");

        assertThat(valueIn(file)).isEqualTo(plain);
        assertThat(new Decodings(file, "target", "after.y").events.get(0).label())
                .isEqualTo(2);
    }

    @Test
    void flattenedEventsAreJudgedAsWholeOnesAre() throws IOException {
        assertThat(new Decodings(CASES.resolve("flattened-deletes.jsonl"), "target", "units").reasons())
                .hasSize(30)
                .allMatch(reason -> reason.contains("deletes a row"));

        Path file = json(
                "{'a':1,'y':1,'__deleted':false,'__op':'r'}",
                "{'a':1,'y':2,'__deleted':true}",
                "{'a':1,'y':3,'__op':'d'}",
                "{'a':1,'y':4,'__op':'u'}");
        assertThat(new Decodings(file, "ignore", "__deleted").events)
                .extracting(event -> event.label())
                .containsExactly(1.0);
        assertThat(new Decodings(file, "learn-updates", "true").events)
                .extracting(event -> event.label())
                .containsExactly(1.0, 4.0);
        assertThat(new Decodings(file, "target", "__deleted").rejections).isEmpty();
    }

    @Test
    void decimalsWithoutASchemaGetANoteAndWordsDoNot() throws IOException {
        assertThat(new Decodings(CASES.resolve("schemaless-decimals.jsonl"), "target", "units").notes)
                .filteredOn(note -> note.contains("decimal.handling.mode"))
                .singleElement()
                .asString()
                .contains("values of price");
        assertThat(new Decodings(json("{'a':1,'y':'Hb0='}")).notes)
                .anyMatch(note -> note.contains("decimal.handling.mode"));

        List<String> words = List.of("Rome", "Oslo", "Bern", "Riga", "Kyiv", "Lima", "Helsinki", "AB12", "iPad");
        assertThat(new Decodings(json(IntStream.range(0, 50)
                                .mapToObj(i -> "{'town':'" + words.get(i % 9) + "','y':" + i + "}")
                                .toArray(String[]::new)))
                        .notes)
                .isEmpty();
    }
}
