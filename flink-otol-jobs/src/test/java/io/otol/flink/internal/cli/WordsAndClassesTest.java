package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Trees, words, tags and many classes from the command line. */
@Timeout(120)
class WordsAndClassesTest {
    private static final Path CASES = Path.of("src/test/resources/cases");

    @TempDir
    Path folder;

    private static double mean(List<JsonNode> records, ToDoubleFunction<JsonNode> figure) {
        return records.stream()
                .skip(records.size() / 2)
                .mapToDouble(figure)
                .average()
                .orElseThrow();
    }

    private static double meanLoss(Otol.Result result) {
        return mean(result.records(), record -> record.get("loss").asDouble());
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "tags.jsonl, tags: tags, tags, 0.2",
        "sentences.csv, is learned as words, note, 0.2",
        "either-or.csv, numbers: a, a, 0.15"
    })
    void whatNoLineCanSeparateIsLearnedAndRankedUnderItsOwnName(String name, String said, String input, double most)
            throws IOException {
        Otol.Result result = Otol.run(
                "run --task classification --input",
                CASES.resolve(name),
                "--models",
                folder.resolve("models"),
                "--report",
                folder.resolve("report"));

        assertThat(meanLoss(result)).isLessThanOrEqualTo(most);
        assertThat(result.err()).contains(said, "\n0 records rejected");
        assertThat(Otol.read(folder.resolve("models")).get(0).get("importance").fieldNames())
                .toIterable()
                .anyMatch(ranked -> ranked.startsWith(input));
        assertThat(folder.resolve("report")).content().contains("What drives the predictions");
    }

    @Test
    void withAKeyTreesGrowOnlyWhenAskedFor() throws IOException {
        List<String> rows = new ArrayList<>(Files.readAllLines(CASES.resolve("either-or.csv")).stream()
                .map(row -> "k," + row)
                .toList());
        Path input = Files.write(folder.resolve("in.csv"), rows);

        assertThat(meanLoss(Otol.run("run --task classification --key k --input", input)))
                .isGreaterThan(0.6);
        assertThat(meanLoss(Otol.run("run --task classification --key k --trees on --input", input)))
                .isLessThan(0.15);
    }

    @Test
    void aQuantileCoversMostlyZeroDemand() {
        List<JsonNode> records = Otol.run(
                        "run --target sold --loss quantile:0.9 --input", CASES.resolve("mostly-zero.csv"))
                .records();

        assertThat(records.stream()
                        .skip(records.size() - 2000L)
                        .filter(record -> record.get("y").asDouble()
                                <= record.get("prediction").asDouble())
                        .count())
                .isBetween(1760L, 1840L);
    }

    @Test
    void aTrickleOfMistypedPricesDoesNotSpoilTheOtherRows() throws IOException {
        List<String> rows = Files.readAllLines(CASES.resolve("mistyped-prices.csv"));
        List<JsonNode> records = Otol.run("run --target units --input", CASES.resolve("mistyped-prices.csv"))
                .records();

        assertThat(IntStream.range(records.size() / 2, records.size())
                        .filter(i -> Double.parseDouble(rows.get(i + 1).split(",", 2)[0]) < 10)
                        .mapToDouble(i -> Math.sqrt(records.get(i).get("loss").asDouble()))
                        .average()
                        .orElseThrow())
                .isLessThanOrEqualTo(1.2);
    }

    @ParameterizedTest
    @CsvSource({"auto, 0.9", "ot-ons, 0.6"})
    void manyClassesHaveChancesScoresAndAConfusionTable(String algorithm, double least) throws IOException {
        List<JsonNode> records = Otol.run(
                        "run --target grade --task multiclass --algorithm",
                        algorithm,
                        "--input",
                        CASES.resolve("three-classes.csv"),
                        "--summary",
                        folder.resolve("summary"),
                        "--report",
                        folder.resolve("report"))
                .records();

        JsonNode summary = Otol.read(folder.resolve("summary")).get(0);
        assertThat(summary.get("accuracy").asDouble())
                .isGreaterThanOrEqualTo(least)
                .isCloseTo(
                        records.stream()
                                        .filter(record -> record.get("y").equals(record.get("label")))
                                        .count()
                                / (double) records.size(),
                        within(1e-12));
        JsonNode chances = records.get(records.size() - 1).get("probabilities");
        assertThat(chances.fieldNames()).toIterable().containsExactlyInAnyOrder("low", "mid", "high");
        assertThat(chances.properties().stream()
                        .mapToDouble(chance -> chance.getValue().asDouble())
                        .sum())
                .isCloseTo(1, within(1e-9));
        assertThat(folder.resolve("report"))
                .content()
                .contains("Confusion", "<td>high</td>")
                .doesNotContain("NaN");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--task classification"})
    void severalNamesAsLabelsNameTheTask(String task) {
        Otol.Result result = Otol.run("run --target grade", task, "--input", CASES.resolve("three-classes.csv"));

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("high, low, mid", "--task multiclass");
    }

    @Test
    void wordsAndClassesWithLateLabelsGoOnFromAnExportBitForBit() throws IOException {
        List<String> lines = new ArrayList<>();
        for (int batch = 0; batch < 60; batch++) {
            int first = 10 * batch;
            IntStream.range(first, first + 10)
                    .forEach(i -> lines.add("{\"id\":" + i + ",\"say\":\"Größe w" + i * i % 7 + " 東京 n" + i + "\"}"));
            IntStream.range(first, first + 10)
                    .forEach(i -> lines.add("{\"id\":" + i + ",\"y\":\"<c" + i * i % 7 + ">\"}"));
        }
        String run = "run --task multiclass --text say --input";
        List<JsonNode> whole =
                Otol.run(run, Files.write(folder.resolve("all"), lines)).records();
        Otol.run(run, Files.write(folder.resolve("first"), lines.subList(0, 800)), "--models", folder.resolve("models"))
                .succeeded();

        assertThat(Otol.run(
                                run,
                                Files.write(folder.resolve("rest"), lines.subList(800, 1200)),
                                "--warm-start",
                                folder.resolve("models"))
                        .records())
                .isEqualTo(whole.subList(400, 600));
        assertThat(whole.subList(400, 600))
                .allMatch(record -> record.get("label")
                        .asText()
                        .equals("<c"
                                + record.get("id").asInt() * record.get("id").asInt() % 7 + ">"));
    }
}
