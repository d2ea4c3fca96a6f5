package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Made-up logs of clicks and classes, from the command line to the results. */
@Timeout(180)
class ClickCasesTest {
    private static final Path CASES = Path.of("src/test/resources/cases/clicks");

    @TempDir
    Path folder;

    private static Otol.Result run(String name, String options) {
        return Otol.run(
                "run --input",
                CASES.resolve(name + ".csv.gz"),
                options.contains("--task") ? "" : "--task classification",
                options);
    }

    private static List<JsonNode> asked(List<JsonNode> records) {
        return records.stream().filter(record -> !record.has("y")).toList();
    }

    private Path file(String header, int rows, IntFunction<String> row) throws IOException {
        return Files.write(
                Files.createTempFile(folder, "in", ".csv"),
                Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource({"segment-by-item, 0.2277, 1.12", "numbered-items, 0.2251, 1.06"})
    void pairsAndNumberedIdsAreLearnedNearlyAsWellAsTheTruth(String name, double ofTruth, double most) {
        List<JsonNode> records = run(name, "").records();

        assertThat(records.stream()
                        .skip(records.size() / 2)
                        .mapToDouble(record -> record.get("loss").asDouble())
                        .average()
                        .orElseThrow())
                .isLessThan(most * ofTruth);
    }

    @Test
    void theSameRowsGetAboutTheSameScoresWhoeverCameLast() {
        List<JsonNode> asked = asked(run("visits", "").records());
        DoubleSummaryStatistics means = IntStream.range(0, 10)
                .mapToDouble(time -> asked.subList(300 * time, 300 * time + 300).stream()
                        .mapToDouble(record -> record.get("probability").asDouble())
                        .sum())
                .summaryStatistics();

        assertThat(means.getMax() / means.getMin()).isLessThan(1.35);
    }

    @Test
    void clicksThatStopAreDrift() {
        assertThat(run("clicks-stop", "--predictions /dev/null --metrics -").records())
                .filteredOn(metrics ->
                        metrics.path("drift").asBoolean() && metrics.get("t").asInt() <= 21_000)
                .singleElement()
                .matches(metrics -> metrics.get("t").asInt() > 20_000);
    }

    @Test
    void aBaselineIsAProbabilityByDefault() {
        assertThat(run("shadow", "--baseline production --predictions /dev/null --summary -")
                        .records()
                        .get(0)
                        .get("baselineVerdict")
                        .asText())
                .isEqualTo("worse");
    }

    @ParameterizedTest
    @CsvSource({
        "true, '', 0, read as a margin",
        "true, --baseline-as probability, 100, --baseline-as margin",
        "false, '', 10, --baseline-as margin",
        "false, --baseline-as margin, 0, 0 records rejected"
    })
    void marginsShowThemselvesAndACodeForAMissingValueDoesNot(
            boolean areMargins, String options, int rejected, String said) throws IOException {
        Path rows = file(
                "a,old,y",
                200,
                row -> row % 7 + "," + (areMargins ? (row % 2 == 0 ? -1 - row / 100.0 : 0.5) : row % 20 == 0 ? -1 : 0.3)
                        + "," + row % 2);
        Otol.Result result = Otol.run("run --task classification --baseline old --input", rows, options);

        assertThat(result.records()).hasSize(200 - rejected);
        assertThat(result.err()).contains(said);
    }

    @Test
    void aFileThatIsSortedByItsClassIsShuffledAndItsOtherRowsKeepTheirOrder() {
        Otol.Result result = run("sorted-by-class", "--keep u,v,w");
        List<JsonNode> asked = asked(result.records());

        assertThat(result.err()).contains("is sorted by its class");
        assertThat(result.records().subList(2000, 2300)).isEqualTo(asked);
        assertThat(asked)
                .map(record -> record.get("kept"))
                .isEqualTo(asked(run("sorted-by-class", "--keep u,v,w --order arrival")
                                .records())
                        .stream()
                        .map(record -> record.get("kept"))
                        .toList());
        // The classes lie around opposite corners, so the best rule is the sign of the sum.
        assertThat(asked)
                .filteredOn(record -> Stream.of("u", "v", "w")
                                        .mapToDouble(field ->
                                                record.get("kept").get(field).asDouble())
                                        .sum()
                                * record.get("prediction").asDouble()
                        < 0)
                .hasSizeLessThan(20);
        assertThat(run("sorted-by-class", "--keep u,v,w").records()).isEqualTo(result.records());
    }

    @Test
    void anEpisodeOrALoneLastPositiveIsNoSorting() throws IOException {
        Random random = new Random(1);
        for (IntFunction<Boolean> isPositive :
                List.<IntFunction<Boolean>>of(row -> row >= 100 && row < 200, row -> row == 299)) {
            Path rows = file("a,y", 300, row -> random.nextGaussian() + "," + isPositive.apply(row));

            assertThat(Otol.run("run --task classification --input", rows)
                            .succeeded()
                            .err())
                    .doesNotContain("shuffle");
        }
    }

    @Test
    void aClassThatHasPausedIsStillKnown() {
        // The classes lie on a circle, from a on.
        assertThat(asked(
                        run("classes-in-blocks", "--task multiclass --keep u,v").records()))
                .hasSize(300)
                .filteredOn(record -> {
                    double angle = Math.atan2(
                            record.at("/kept/v").asDouble(),
                            record.at("/kept/u").asDouble());
                    return record.get("label").asText().charAt(0)
                            != 'a' + Math.floorMod(Math.round(angle * 5 / (2 * Math.PI)), 5);
                })
                .hasSizeLessThan(25);
    }

    @Test
    void anExportSaysWhatItsWeightsLeaveOut() {
        assertThat(run("segment-by-item", "--predictions /dev/null --models -")
                        .records()
                        .get(0)
                        .get("leftOut"))
                .map(JsonNode::asText)
                .contains("pairs", "trees", "uncertainty");
    }

    @Test
    void aFileThatIsSortedWithinItsKeysIsShuffledToo() throws IOException {
        Path rows = file("key,a,y", 300, row -> row / 100 + "," + row % 7 + "," + (row % 100 >= 70));

        assertThat(Otol.run("run --task classification --input", rows)
                        .succeeded()
                        .err())
                .contains("learned in a shuffle");
    }

    @Test
    void aBaselineInPercentIsRefused() throws IOException {
        Otol.Result result = Otol.run(
                "run --task classification --baseline old --input",
                file("a,old,y", 200, row -> row % 7 + "," + row / 100.0 + "," + row % 2));

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("divide percentages by 100");
    }
}
