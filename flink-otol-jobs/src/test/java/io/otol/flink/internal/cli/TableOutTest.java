package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.otol.flink.testing.Kafka;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class TableOutTest {
    private static final Path SHEET = Path.of("src/test/resources/cases/for-a-spreadsheet.csv");

    @TempDir
    Path folder;

    private static List<Map<String, String>> rows(String table) throws IOException {
        try (MappingIterator<Map<String, String>> rows = new CsvMapper()
                .readerForMapOf(String.class)
                .with(CsvSchema.emptySchema().withHeader())
                .readValues(table)) {
            return rows.readAll();
        }
    }

    @Test
    void aTableHasTheJsonsValuesToSevenDigitsWithPlainDatesAndNoFormula() throws IOException {
        String options = "run --key shop,item --zone Europe/Berlin --keep y,shop --input";
        List<JsonNode> json = Otol.run(options, SHEET).records();
        List<Map<String, String>> table =
                rows(Otol.run(options, SHEET, "--output-format csv").succeeded().out());

        assertThat(table)
                .hasSize(60)
                .extracting(row -> Double.parseDouble(row.get("prediction")))
                .isEqualTo(json.stream()
                        .map(record -> record.get("prediction")
                                .decimalValue()
                                .round(new MathContext(7))
                                .doubleValue())
                        .toList());
        assertThat(table.get(0))
                .containsEntry("shop", "'=1+1")
                .containsEntry("kept.shop", "'=1+1")
                .containsEntry("key", "'=1+1,tea")
                .containsEntry("item", "tea")
                .containsEntry("kept.y", "10")
                .containsEntry("ts", "2024-01-01")
                .doesNotContainKey("probability");
        assertThat(table.get(1)).containsEntry("shop", "Mill, \"East\"");
        assertThat(json.get(1).get("keyFields"))
                .isEqualTo(Otol.parse("{\"shop\":\"Mill, \\\"East\\\"\",\"item\":\"tea\"}"));
    }

    @Test
    void metricsAndRejectionsAreTablesAndModelsStayJson() throws IOException {
        Path input = Files.writeString(folder.resolve("input"), "a,y\n1,2\n2,3\n3,4\n@x,\"-\n\"\n");
        Otol.run(
                        "run --output-format csv --input",
                        input,
                        "--metrics",
                        folder.resolve("metrics"),
                        "--rejected",
                        folder.resolve("rejected"),
                        "--models",
                        folder.resolve("models"))
                .succeeded();

        assertThat(rows(Files.readString(folder.resolve("metrics"))).get(0))
                .containsEntry("t", "3")
                .containsEntry("warm.events", "2")
                .containsKey("dcRisk.upper");
        assertThat(rows(Files.readString(folder.resolve("rejected"))))
                .extracting(row -> row.get("raw"))
                .containsExactly("'@x,\"-\n\"");
        assertThat(Otol.read(folder.resolve("models"))).hasSize(1);
    }

    @Test
    void theReadmesReceiptsBecomeATableOfForecasts() throws IOException {
        String readme = Files.readString(Path.of("../README.md")).replace("\\\n", "");
        String command = readme.lines()
                .filter(line -> line.contains("example/receipts.csv"))
                .findFirst()
                .orElseThrow();
        Otol.Result run = Otol.run(command.replace("./otol", "")
                .replace("example/", "../example/")
                .replaceAll("--report \\S+|> \\S+", ""));

        assertThat(rows(run.succeeded().out()))
                .hasSize(4 * 14)
                .filteredOn(row -> row.get("step").equals("1"))
                .extracting(row -> row.get("Store") + " " + row.get("Item"))
                .containsExactlyInAnyOrder("harbour tea", "harbour cake", "station tea", "station cake");
    }

    @Test
    void jsonStaysTheDefaultAndTwoTablesNeverMix() {
        assertThat(Otol.run("run --input", SHEET, "--predictions", folder.resolve("out.CSV"))
                        .succeeded()
                        .err())
                .contains("--output-format csv");
        assertThat(Otol.run("run --output-format csv --predictions - --metrics - --input", SHEET)
                        .err())
                .contains("only one table");
    }

    @Test
    void aResumedTableHasOneHeaderAndEachRowOnce() throws Exception {
        Kafka kafka = Kafka.shared();
        String topic = kafka.newTopic(1);
        Path table = folder.resolve("table");
        List<String> events = Streams.labelled(20, 1);
        for (int run = 1; run <= 2; run++) {
            kafka.send(topic, events.subList(10 * run - 10, 10 * run));
            try (Otol.Background job = new Otol.Background(
                    "run --output-format csv --input",
                    kafka.url(topic),
                    "--predictions",
                    table,
                    "--checkpoint-dir",
                    folder.resolve("state"))) {
                job.awaitLines(table, 1 + 10 * run).stop().succeeded();
            }
        }

        assertThat(rows(Files.readString(table)))
                .extracting(row -> Integer.parseInt(row.get("t")))
                .isEqualTo(IntStream.rangeClosed(1, 20).boxed().toList());
        assertThat(Otol.run(
                                "run --bounded --input",
                                kafka.url(topic),
                                "--predictions",
                                table,
                                "--checkpoint-dir",
                                folder.resolve("state"))
                        .err())
                .contains("another --output-format");
    }
}
