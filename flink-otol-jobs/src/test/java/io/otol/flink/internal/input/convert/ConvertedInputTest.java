package io.otol.flink.internal.input.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConvertedInputTest {
    private static final Path PARQUET = Path.of("src/test/resources/cases/parquet-types");

    @TempDir
    Path folder;

    private static List<String> lines(Path path) throws IOException {
        try (InputStream in = PartFiles.open(path)) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }

    private Path workbook(Consumer<Workbook> filling) throws IOException {
        Path file = folder.resolve("book");
        try (OutputStream out = Files.newOutputStream(file);
                Workbook book = new Workbook(out, "test", "1.0")) {
            filling.accept(book);
        }
        return file;
    }

    @Test
    void aWorkbookGivesItsFirstTableWithDatesAndTimesOfDay() throws IOException {
        Path file = workbook(book -> {
            Worksheet cover = book.newWorksheet("About");
            cover.value(0, 0, "Sales");
            cover.value(1, 0, "Version");
            cover.value(1, 1, 2);
            Worksheet sheet = book.newWorksheet("Data");
            List<String> header = List.of("Date", "Time", "units", "note");
            IntStream.range(0, header.size()).forEach(column -> sheet.value(1, column, header.get(column)));
            List<String> formats = List.of("dd.mm.yyyy", "[$-409]d\\-mmm", "m/d/yy h:mm");
            for (int i = 0; i < formats.size(); i++) {
                sheet.value(2 + i, 0, 46_027 + i + (i == 2 ? 1 / 3.0 : 0));
                sheet.style(2 + i, 0).format(formats.get(i)).set();
                sheet.value(2 + i, 1, i / 2.0);
                sheet.style(2 + i, 1).format("h:mm AM/PM").set();
                sheet.value(2 + i, 2, 1e7 * i + 0.1);
                sheet.style(2 + i, 2).format("[Red]0.00 \"days\"").set();
            }
            sheet.value(2, 3, "a, \"b\"");
        });

        assertThat(lines(file))
                .containsExactly(
                        "",
                        "Date,Time,units,note",
                        "2026-01-05,00:00,0.1,\"a, \"\"b\"\"\"",
                        "2026-01-06,12:00,10000000.1,",
                        "2026-01-07T08:00,24:00,20000000.1,");
    }

    @Test
    void aWorkbookThatUnpacksPastTheLimitIsRefused() throws IOException {
        Path file = folder.resolve("bomb.xlsx");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
            zip.putNextEntry(new ZipEntry("xl/workbook.xml"));
            zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
            zip.write(new byte[20 << 20]);
        }

        assertThatThrownBy(() -> lines(file)).hasMessageContaining("unpacks past the limits");
    }

    @ParameterizedTest
    @ValueSource(strings = {"workbook.xlsx", "parquet.parquet"})
    void aFileThatIsCutShortSaysSo(String name) throws IOException {
        byte[] whole = Files.readAllBytes(PARQUET.resolveSibling(name));
        Path file = Files.write(folder.resolve(name), Arrays.copyOf(whole, whole.length / 2));

        assertThatThrownBy(() -> lines(file))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("cut short or damaged");
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "snappy", "gzip", "zstd", "lz4"})
    void parquetsTypesBecomeTheirJson(String codec) throws IOException {
        assertThat(lines(PARQUET.resolve(codec + ".parquet")))
                .map(line -> line.replace('"', '\''))
                .containsExactly(
                        "{'shop':'a','local':'2026-01-05T09:30','instant':'2026-01-05T09:30:00Z','day':'2026-01-05','clock':'09:30','price':-2.50,'share':0.1,'big':4000000000,'open':true,'tags':['x','y'],'till':{'no':7},'sizes':{'s':1}}",
                        "{'shop':null,'local':null,'instant':null,'day':null,'clock':null,'price':null,'share':null,'big':null,'open':null,'tags':[],'till':null,'sizes':null}");
    }

    @Test
    void sparksOldTimestampsAreReadAndAnUnknownCodecIsNamed() throws IOException {
        assertThat(lines(PARQUET.resolve("int96.parquet"))).startsWith("{\"instant\":\"2026-01-05T09:30:00Z\"}");
        assertThatThrownBy(() -> lines(PARQUET.resolve("brotli.parquet"))).hasMessageContaining("BROTLI");
    }

    @Test
    void aFoldersPartsFollowEachOtherUnderOneHeader() throws IOException {
        Files.writeString(folder.resolve("part-10.csv"), "Sales\na,y\n5,6\n");
        Files.writeString(folder.resolve("part-2.csv"), "\ufeffa,y\r\n3,4");
        Files.writeString(folder.resolve("part-1.csv"), "a,y\n1,2");
        Files.writeString(folder.resolve("part-0.csv"), "");
        Files.writeString(folder.resolve("_SUCCESS"), "done");
        Files.writeString(folder.resolve(".part-1.csv.crc"), "sum");

        assertThat(lines(folder)).filteredOn(line -> !line.isEmpty()).containsExactly("a,y", "1,2", "3,4", "5,6");

        Files.writeString(folder.resolve("part-11.csv"), "Sales\ny,a\n7,8");
        assertThatThrownBy(() -> lines(folder)).hasMessageContaining("part-11.csv has other columns");
    }
}
