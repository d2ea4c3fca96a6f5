package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.text.RecordLimit;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import io.otol.flink.testing.Avro;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Schemas;
import io.otol.flink.testing.Streams;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class AvroFilesTest {
    private static final List<String> LINES = Streams.labelled(30, 2);

    @TempDir
    Path folder;

    private Path write(byte[] bytes) throws IOException {
        return Files.write(folder.resolve("in"), bytes);
    }

    private static byte[] threeBlocks(String codec) throws IOException {
        return Avro.file(Avro.EVENT, CodecFactory.fromString(codec), 10, LINES);
    }

    /** Where the block's count stands. */
    private static int block(byte[] file, int index) {
        String text = new String(file, ISO_8859_1);
        int at = 0;
        for (int i = 0; i <= index; i++) {
            at = text.indexOf("0123456789abcdef", at) + 16;
        }
        return at;
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2"})
    void everyCodecGivesTheEventsOfJson(String codec) throws IOException {
        Decodings avro = new Decodings(write(threeBlocks(codec)), "encoding", "windows-1250");

        assertThat(avro.reading).contains("(Avro)");
        assertThat(avro.meanings())
                .hasSize(30)
                .isEqualTo(new Decodings(Files.write(folder.resolve("json"), LINES)).meanings());
    }

    @Test
    void everyTypeIsReadAsItsJson() throws IOException {
        Schema schema = Avro.record("""
{'name':'ts','type':{'type':'long','logicalType':'timestamp-micros'}},
{'name':'local','type':{'type':'long','logicalType':'local-timestamp-millis'}},
{'name':'day','type':{'type':'int','logicalType':'date'}},
{'name':'clock','type':{'type':'int','logicalType':'time-millis'}},
{'name':'id','type':{'type':'string','logicalType':'uuid'}},
{'name':'uuid','type':{'type':'fixed','name':'U','size':16,'logicalType':'uuid'}},
{'name':'price','type':{'type':'bytes','logicalType':'decimal','precision':9,'scale':2}},
{'name':'none','type':['null','double']},{'name':'share','type':['null','float']},
{'name':'size','type':{'type':'enum','name':'E','symbols':['S','L']}},
{'name':'meta','type':{'type':'record','name':'M','fields':[{'name':'open','type':'boolean'}]}},
{'name':'tags','type':{'type':'array','items':'string'}},
{'name':'stock','type':{'type':'map','values':'int'}},
{'name':'blob','type':'bytes'},{'name':'y','type':'long'}""");
        String record = """
{'ts':1700000000123456,'local':1700000000000,'day':19675,'clock':45000000,'id':'00000000-0000-0000-0000-000000000007',
'uuid':'AAAAAAAAAAAAAAAB','price':'ûF','none':null,'share':{'float':0.1},'size':'L','meta':{'open':true},
'tags':['red','007'],'stock':{'a':3},'blob':'ÿA','y':5}""";

        Event event =
                new Decodings(write(Avro.file(schema, CodecFactory.nullCodec(), 1, List.of(record)))).events.get(0);

        assertThat(new String(event.origin().raw(), UTF_8).replace('"', '\''))
                .isEqualTo(
                        "{'ts':'2023-11-14T22:13:20.123456Z','local':'2023-11-14T22:13:20','day':'2023-11-14','clock':'12:30:00','id':'00000000-0000-0000-0000-000000000007',"
                                + "'uuid':'41414141-4141-4141-4141-414141414142','price':-12.10,'none':null,'share':0.1,'size':'L','meta':{'open':true},'tags':['red','007'],'stock':{'a':3},'blob':'0xff41','y':5}");
        assertThat(event.time()).isEqualTo(1_700_000_000_123L);
        assertThat(Decodings.meaning(event))
                .contains("price=-12.1", "share=0.1", "size='L'", "meta.open=1.0", "stock.a=3.0")
                .doesNotContain("none", "day", "clock", "local");
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "deflate", "snappy", "zstandard"})
    void aDamagedBlockIsRejectedAndTheOthersAreRead(String codec) throws IOException {
        byte[] file = threeBlocks(codec);
        // Past the count and the size: as a length, this asks for two gigabytes.
        System.arraycopy(new byte[] {-2, -1, -1, -1, 7}, 0, file, block(file, 1) + 3, 5);

        Decodings read = new Decodings(write(file));

        assertThat(read.reasons()).singleElement().asString().startsWith("11: damaged Avro: a block of 10 records");
        assertThat(read.events).hasSize(20);
        assertThat(read.events.get(10).origin().position()).isEqualTo(21);
    }

    @Test
    void aFileThatIsCutShortOrHasAWildBlockSizeDoesNotPassForWhole() throws IOException {
        byte[] file = threeBlocks("null");
        byte[] wild = file.clone();
        System.arraycopy(new byte[] {-2, -1, -1, -1, 7}, 0, wild, block(file, 2) + 1, 5);

        for (byte[] broken :
                List.of(Arrays.copyOf(file, file.length - 40), Arrays.copyOf(file, block(file, 2) + 1), wild)) {
            assertThatThrownBy(() -> new Decodings(write(broken))).isInstanceOf(EOFException.class);
        }
    }

    @Test
    void whatCannotBeReadAtAllIsNamed() throws IOException {
        String file = new String(threeBlocks("null"), ISO_8859_1);

        assertThatThrownBy(
                        () -> new Decodings(write(file.replace("\bnull", "\4xz").getBytes(ISO_8859_1))))
                .isInstanceOf(UsageException.class)
                .hasMessageContaining("codec 'xz' has no library");
        assertThatThrownBy(() ->
                        new Decodings(write(file.replace("\bnull", "\blzo4").getBytes(ISO_8859_1))))
                .hasMessageContaining("codec 'lzo4'");
        assertThatThrownBy(() -> new Decodings(write(file.substring(0, 50).getBytes(ISO_8859_1))))
                .hasMessageContaining("header is cut short");
        assertThatThrownBy(() -> new Decodings(write(file.getBytes(ISO_8859_1)), "format", "json"))
                .hasMessageContaining("is an Avro file");
        assertThatThrownBy(() -> new Decodings(write("a,y\n1,2\n".getBytes(UTF_8)), "format", "avro"))
                .hasMessageContaining("no Avro container file");
    }

    @Test
    void aRecordThatIsTooLargeCostsOnlyItself() throws IOException {
        List<String> lines = List.of(LINES.get(0), LINES.get(1).replace("k1", "k".repeat(5 << 20)), LINES.get(2));

        Decodings read = new Decodings(write(Avro.file(Avro.EVENT, CodecFactory.snappyCodec(), 3, lines)));

        assertThat(read.reasons()).containsExactly("2: " + RecordLimit.TOO_LARGE);
        assertThat(read.events).hasSize(2);
    }

    @Test
    void aStoredPositionHoldsInMidBlockAndUnderAnotherCodec() throws IOException {
        var schema = Schemas.of(Schemas.syntax(AvroFormat.AVRO, "", List.of()), Map.of(), null);
        try (FileRecords before = new FileRecords(new ByteArrayInputStream(threeBlocks("null")), "", schema);
                FileRecords after = new FileRecords(new ByteArrayInputStream(threeBlocks("deflate")), "", schema)) {
            for (int i = 0; i < 15; i++) {
                before.advance();
            }

            assertThat(after.skip(before.count())).isTrue();
            assertThat(after.checksum()).isEqualTo(before.checksum());
            assertThat(after.advance()).isTrue();
            assertThat(Otol.parse(new String(after.frame().bytes(), UTF_8))).isEqualTo(Otol.parse(LINES.get(15)));
        }
    }

    @Test
    void feedSendsItsRecordsAsJson() throws IOException {
        assertThat(Otol.run("feed --to - --input", write(threeBlocks("snappy"))).records())
                .isEqualTo(LINES.stream().map(Otol::parse).toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"deflate", "snappy", "zstandard", "bzip2"})
    void aBlockThatInflatesPastTheLimitIsOneRejection(String codec) throws IOException {
        Schema type = Avro.record("{'name':'padding','type':'bytes'},{'name':'y','type':'int'}");
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            out.setCodec(CodecFactory.fromString(codec)).create(type, file);
            // Each two zeros are a record.
            out.appendEncoded(ByteBuffer.allocate((64 << 20) + 2));
            out.appendEncoded(ByteBuffer.wrap(new byte[] {2, 'a', 2}));
        }

        Decodings read = new Decodings(write(file.toByteArray()));

        assertThat(read.reasons()).singleElement().asString().endsWith("it inflates to more than the limit of 64 MiB");
        assertThat(read.events).hasSize(1);
    }

    @Test
    void aRecordOfMillionsOfNullsCostsOnlyItself() throws IOException {
        Schema type = Avro.record(
                "{'name':'a','type':{'type':'array','items':'null'}},{'name':'b','type':'int'},{'name':'y','type':'int'}");
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            out.create(type, file);
            for (int i = 0; i < 400; i++) {
                // A count of 25 million, and the array's end.
                out.appendEncoded(ByteBuffer.wrap(new byte[] {-128, -31, -21, 23, 0, 2, 2}));
            }
            out.appendEncoded(ByteBuffer.wrap(new byte[] {6, 0, 2, 2}));
        }

        Decodings read = new Decodings(write(file.toByteArray()));

        assertThat(read.reasons())
                .hasSize(400)
                .allMatch(reason -> reason.endsWith("limit of 1,000 nulls or empty records"));
        assertThat(read.events).hasSize(1);
    }

    @Test
    void recordsThatTakeNoBytesCannotFillTheMemory() throws IOException {
        String doubling = "'null'";
        for (int i = 0; i < 40; i++) {
            doubling = "{'type':'record','name':'T%d','fields':[{'name':'a','type':%s},{'name':'b','type':%s}]}"
                    .formatted(i, doubling, i == 0 ? doubling : "'T" + (i - 1) + "'");
        }
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            out.create(Avro.record("{'name':'y','type':'int'},{'name':'all','type':" + doubling + "}"), file);
            for (int block = 0; block < 500; block++) {
                out.appendEncoded(ByteBuffer.wrap(new byte[] {2}));
                out.flush();
            }
        }

        assertThat(new Decodings(write(file.toByteArray())).reasons())
                .hasSize(500)
                .allMatch(reason -> reason.endsWith("4,096 times its size"));
    }
}
