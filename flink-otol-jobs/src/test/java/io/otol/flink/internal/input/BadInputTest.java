package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.input.avro.IdHeaders;
import io.otol.flink.internal.input.csv.CsvFormat;
import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.schema.Dialect;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.output.encode.JsonLine;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Schemas;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadInputTest {
    private static final String GOOD = "{\"key\":\"k\",\"x\":[1,2],\"y\":1}";

    @TempDir
    Path folder;

    static List<Format> formats() {
        return Formats.ALL;
    }

    static Stream<Arguments> badJson() {
        return Stream.of(
                Arguments.of("{\"x\":[1,2", "broken JSON"),
                Arguments.of(GOOD + GOOD, "more follows"),
                Arguments.of("[1,2]", "not a JSON object"),
                Arguments.of("{\"x\":[1,1e999],\"y\":1}", "'x[1]' is infinite"),
                Arguments.of("{\"x\":[1,2],\"y\":\"Infinity\"}", "target is infinite"),
                Arguments.of("{\"x\":[1,\"two\"],\"y\":1}", "'two', not a number"),
                Arguments.of("{\"x\":[1,2],\"y\":[1]}", "is an array"),
                Arguments.of("{\"x\":[1,2],\"y\":1,\"y\":2}", "stands twice"),
                Arguments.of("{\"key\":\"k\",\"y\":1}", "no features"),
                Arguments.of("{\"key\":\"" + "k".repeat(1025) + "\",\"x\":[1,2]}", "key is longer than the limit"),
                Arguments.of("{\"x\":" + "[".repeat(100_000), "nesting is deeper than the limit"),
                Arguments.of("{\"x\":[" + "1,".repeat(100_000) + "1]}", "limit of 100,000 features"),
                Arguments.of("{\"x\":\"" + "a".repeat(5 << 20) + "\"}", "larger than the limit of 4 MiB"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("badJson")
    void aBadRecordIsRejectedByLineAndTheNextIsRead(String record, String reason) throws IOException {
        Decodings decoded = decode(GOOD + "\n" + record + "\n" + GOOD);
        assertThat(decoded.reasons())
                .singleElement()
                .asString()
                .startsWith("2: ")
                .contains(reason);
        assertThat(record)
                .startsWith(new String(decoded.rejections.get(0).origin().raw(), UTF_8));
        assertThat(decoded.events).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"oops,1", "\"3,1", "\"3\"x,1", "3", "3,1,5", "inf,1", "a,y"})
    void aBadRowCostsOnlyItselfAndRetypesNothing(String row) throws IOException {
        Decodings decoded = decode("a,y\n" + row + "\n1,1\n\"2\",1\n");
        assertThat(decoded.reasons()).singleElement().asString().startsWith("2: ");
        assertThat(decoded.meanings()).containsExactly(" {a=1.0} 1.0", " {a=2.0} 1.0");
    }

    @Test
    void aBrokenElementOfAnArrayCostsOnlyItself() throws IOException {
        Decodings decoded = decode("[\n" + GOOD + ",\n{\"x\":[1,2],\"y\":1,\n" + GOOD + ",\n7,\n" + GOOD + "]");
        assertThat(decoded.events).hasSize(3);
        assertThat(decoded.rejections)
                .extracting(rejection -> rejection.origin().position())
                .containsExactly(3L, 5L);
    }

    @Test
    void anUnknownLabelIsNeverNegative() throws IOException {
        assertThat(decode("a,y\n1,yes\n2,maybe\n3,2", "task", "classification").reasons())
                .hasSize(2)
                .allMatch(reason -> reason.contains("unknown label") && reason.contains("--positive"));
        assertThat(decode("a,y\n1,UP\n2,down\n3,flat", "positive", "up", "negative", "down")
                        .reasons())
                .singleElement()
                .asString()
                .contains("'flat'");
        assertThat(decode("a,y\n1,UP\n2,down\n3,flat", "positive", "up").notes)
                .singleElement()
                .asString()
                .contains("down, flat count as negative");
    }

    @Test
    void dayAndMonthAreNeverGuessed() throws IOException {
        assertThatThrownBy(() -> decode("ts,a,y\n03/04/2026,1,1", "time", "ts"))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining("--time-format");
        assertThat(decode("ts,a,y\n03/04/2026,1,1", "time", "ts", "time-format", "dd/MM/yyyy")
                        .events
                        .get(0)
                        .time())
                .isEqualTo(Instant.parse("2026-04-03T00:00:00Z").toEpochMilli());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "a;y/1,234;5/2,345;6 # --decimal",
                "1.5,7/2.5,9 # --columns",
                "a,y,y/1,2,3 # twice",
                "price,yy/1,2 # the nearest are yy"
            })
    void whatIsAmbiguousNamesTheRemedy(String rows, String remedy) {
        assertThatThrownBy(() -> decode(rows.replace('/', '\n')))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining(remedy);
    }

    @Test
    void numbersWithTwoUnitsAreNotTakenForCategoriesInSilence() throws IOException {
        String rows = IntStream.range(0, 20)
                .mapToObj(i -> i + (i % 2 == 0 ? "kg," : "g,") + i)
                .collect(Collectors.joining("\n"));
        assertThat(decode("load,y\n" + rows).notes)
                .singleElement()
                .asString()
                .contains("'load' is read as categories", "'0kg'");
    }

    @Test
    void theRunSaysWhatItTookForWhat() throws IOException {
        assertThat(decode(
                                "Store,day,price,town,zip,note,y\n1,2026-01-01,2.5,Oslo,150,hi,3",
                                "key",
                                "store",
                                "categorical",
                                "zip",
                                "ignore",
                                "note")
                        .reading)
                .endsWith(
                        "(CSV): target y; key Store; time day; numbers: price; categories: town, zip; left out: note");
    }

    @ParameterizedTest
    @MethodSource("formats")
    void everyMutatedOrRandomMessageIsAcceptedOrRejected(Format format) {
        String seed = switch (format.layout()) {
            case NESTED ->
                "{\"key\":\"k\",\"id\":7,\"ts\":\"2026-01-01T00:00:00Z\",\"w\":2,\"e\":[1,2],\"x\":{\"a\":1.5e3,\"b\":[true,null],\"c\":\"1,234.5\"},\"y\":1}";
            case TABLE ->
                format != CsvFormat.CSV
                        ? "[\"k\",7,\"2026-01-01T00:00:00Z\",2,\"[1,2]\",\"1,234.5\",1]"
                        : "k,7,2026-01-01T00:00:00Z,2,\"[1,2]\",\"1,234.5\",1";
            case INDEXED -> "+1 qid:3 1:0.5 7:-2e1 # comment";
        };
        Schema schema = Schemas.of(
                Schemas.syntax(
                        format,
                        format.delimiter(""),
                        format.layout() == Dialect.Layout.TABLE
                                ? List.of("key", "id", "ts", "w", "e", "a", "y")
                                : List.of()),
                Map.of(
                        Role.KEY,
                        "key",
                        Role.ID,
                        "id",
                        Role.TIME,
                        "ts",
                        Role.WEIGHT,
                        "w",
                        Role.EXPERT,
                        "e",
                        Role.TARGET,
                        "y"),
                "--order time");
        Decoder decoder = new Decoder(schema);
        Model model = LearnerSpec.builder().maxFeatures(16).build().newModel("k");
        JsonLine line = new JsonLine();
        Random random = new Random(6);
        int sent = 10_000;
        int accepted = 0;
        int rejected = 0;
        for (int i = 0; i < sent; i++) {
            Decoded decoded = decoder.decode(null, mutate(seed.getBytes(UTF_8), random), IdHeaders.NONE, 0, "", i)
                    .get(0);
            if (decoded.event() != null) {
                accepted++;
                assertThat(predictionOrZero(model, decoded.event())).isFinite();
            }
            if (decoded.rejection() != null) {
                rejected++;
                assertThat(Otol.parse(new String(line.of(decoded.rejection(), Channels.REJECTED.columns()), UTF_8))
                                .path("reason")
                                .asText())
                        .isNotBlank();
            }
        }
        assertThat(accepted + rejected).isEqualTo(sent);
        assertThat(Math.min(accepted, rejected)).isGreaterThan(sent / 50);
    }

    @ParameterizedTest
    @CsvSource({"json, false", "json, true", "csv, false"})
    void framingLosesNoByteOfAMutatedFile(String format, boolean spansLines) throws IOException {
        Schema schema = Schemas.of(
                Schemas.syntax(Formats.named(format), ",", List.of()).withSpansLines(spansLines), Map.of(), null);
        Random random = new Random(7);
        for (int i = 0; i < 5000; i++) {
            byte[] file = mutate(("[" + GOOD + ",\r\n" + GOOD + "]\n\"a\nb\",c\n").getBytes(UTF_8), random);
            ByteArrayOutputStream framed = new ByteArrayOutputStream();
            try (Framer framer = Format.of(schema).frame(new ByteArrayInputStream(file), schema)) {
                for (Frame frame = framer.next(); frame != null; frame = framer.next()) {
                    framed.writeBytes(frame.bytes());
                }
            }
            String between = spansLines ? "[\\s,\\[\\]]" : "\\s";
            assertThat(framed.toString(ISO_8859_1).replaceAll(between, ""))
                    .isEqualTo(new String(file, ISO_8859_1).replaceAll(between, ""));
        }
    }

    private static double predictionOrZero(Model model, Event event) {
        try {
            return event.hasLabel()
                    ? model.learn(event.example(), event.label()).forecast().prediction()
                    : model.predict(event.example()).prediction();
        } catch (RefusedException e) {
            return 0;
        }
    }

    static byte[] mutate(byte[] seed, Random random) {
        if (random.nextInt(10) == 0) {
            byte[] noise = new byte[random.nextInt(40)];
            random.nextBytes(noise);
            return noise;
        }
        String telling = "\"\\{}[],:;.-+e09 \n\t\0#";
        StringBuilder text = new StringBuilder(new String(seed, ISO_8859_1));
        for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
            int at = random.nextInt(text.length());
            char other = random.nextBoolean()
                    ? telling.charAt(random.nextInt(telling.length()))
                    : (char) random.nextInt(256);
            text.replace(at, at + random.nextInt(3), String.valueOf(other).repeat(random.nextInt(3)));
        }
        return text.toString().getBytes(ISO_8859_1);
    }

    private Decodings decode(String text, String... options) throws IOException {
        return new Decodings(Files.writeString(folder.resolve("input"), text), options);
    }
}
