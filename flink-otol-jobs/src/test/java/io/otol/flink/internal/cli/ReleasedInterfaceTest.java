package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands, options and record fields of 06be25a and 337480a are all still there. */
@Timeout(120)
class ReleasedInterfaceTest {
    private static final String METRICS =
            "key t avgLoss recentLoss ogdLoss lastLabelLoss naive naiveLoss dRegret dRegretKind dcRisk dcRisk.value dcRisk.kind "
                    + "dcRisk.comparator dcRisk.lower dcRisk.upper pathLength squaredPathLength reflections drifts ";
    private static final String SUMMARY =
            "algorithm events learned rejected keys lateLabels expired drifts avgLoss ogdLoss lastLabelLoss dRegret ogdDRegret "
                    + "verdict naive naiveLoss dcRisk.value dcRisk.kind dcRisk.comparator dcRisk.lower dcRisk.upper ";
    private static final String MODEL = "format key t intercept weights importance settings structure state ";

    /** The changelog has the step for each. */
    private static final List<String> WITHDRAWN = List.of("--renew", "--reading-rules");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"v1, 7", "v2, 9"})
    void everyCommandTakesTheOptionsThatItTook(String release, int count) throws IOException {
        List<String> commands = Files.readAllLines(
                ReleasedJobsTest.VERSION_1.resolveSibling(release).resolve("commands.txt"));

        assertThat(commands).hasSize(count).allSatisfy(line -> {
            List<String> words = Otol.words(line);
            assertThat(Command.named(words.get(0)).options())
                    .extracting(Option::flag)
                    .containsAll(words.stream()
                            .skip(1)
                            .filter(flag -> !WITHDRAWN.contains(flag))
                            .toList());
        });
    }

    @Test
    void aRegressionsRecordsHaveTheirFields() throws IOException {
        List<String> lines = new ArrayList<>(List.of(
                "{\"key\":\"k0\",\"id\":1,\"x\":[1,2,3]}",
                "{\"key\":\"k0\",\"y\":\"\u00ff\"}",
                "{\"x\":\"" + "a".repeat(5 << 20) + "\"}"));
        lines.addAll(Streams.labelled(200, 1));
        Streams.labelled(50, 1).forEach(line -> lines.add(line.replaceFirst("(\"y\":.*)}", "$1e3}")));
        lines.add("{\"key\":\"k0\",\"y\":[]}");
        run(Files.write(folder.resolve("in"), lines, ISO_8859_1), "--time ts");

        assertFields("predictions", "key id ts t prediction lower upper y loss");
        assertFields("metrics", METRICS + "r2 mae recentMae rmse recentRmse coverage drift lastDrift pending expired");
        assertFields("rejected", "reason key source raw rawBase64 truncated");
        assertFields("models", MODEL + "lagWeights");
        assertFields("summary", SUMMARY + "r2 mae rmse coverage");
    }

    @Test
    void aClassifiersRecordsHaveTheirFields() throws IOException {
        List<String> rows = new ArrayList<>(List.of("key,a,y"));
        IntStream.range(0, 150)
                .forEach(i -> rows.add("k," + (i < 120 ? i % 2 : 1000) + "," + (i % 3 == 0 ? "yes" : "no")));
        run(
                Files.write(folder.resolve("in"), rows),
                "--task classification --algorithm d-ogd --preset theory --radius 1 --gradient-bound 10");

        assertFields("predictions", "key t prediction probability label y loss");
        assertFields(
                "metrics",
                METRICS
                        + "precision recall auc logLoss recentLogLoss accuracy recentAccuracy regretBound brokenAssumption");
        assertFields("models", MODEL + "labels.positive labels.negative");
        assertFields("summary", SUMMARY + "precision recall auc logLoss accuracy");
    }

    @Test
    void aBacktestsRecordsHaveTheirFields() throws IOException {
        List<String> rows = new ArrayList<>(List.of("key,ts,note,y"));
        IntStream.range(0, 30).forEach(i -> rows.add("k," + (1_700_000_000 + 3600 * i) + ",n" + i % 2 + "," + i % 5));
        run(
                Files.write(folder.resolve("in"), rows),
                "--label-delay 3h --keep note --forecast 2 --forecasts " + folder.resolve("forecasts"));

        assertFields("predictions", "kept.note");
        assertFields("forecasts", "key from step ts prediction lower upper");
        assertFields("models", "backlog");
    }

    @Test
    void theRecordsOfManyClassesHaveTheirFields() throws IOException {
        List<String> rows = new ArrayList<>(List.of("key,a,y"));
        IntStream.range(0, 30).forEach(i -> rows.add("k," + i % 4 + ",c" + i % 3));
        run(Files.write(folder.resolve("in"), rows), "--task multiclass");

        assertFields("predictions", "key t label probabilities.c0 y loss");
    }

    private void run(Path input, String options) {
        String outputs = Stream.of("predictions", "metrics", "rejected", "models", "summary")
                .map(name -> "--" + name + " " + folder.resolve(name))
                .collect(Collectors.joining(" "));
        Otol.run("run", options, outputs, "--input", input).succeeded();
    }

    private void assertFields(String output, String fields) throws IOException {
        List<JsonNode> records = Otol.read(folder.resolve(output));
        assertThat(Otol.words(fields))
                .as(output)
                .allMatch(field -> records.stream()
                        .anyMatch(record ->
                                !record.at("/" + field.replace('.', '/')).isMissingNode()));
    }
}
