package io.otol.flink.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.testing.Otol;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A file is learned by its own times, whatever the order of its rows. */
class FileTimeTest {
    private static final Path CASES = Path.of("src/test/resources/cases/clock");

    /** A prediction that knew a label of its own time or later would do better than the least. */
    @ParameterizedTest
    @CsvSource({
        "sorted-by-key.csv, --global, mae, 6.5, 11",
        "same-day-rows.csv, '', mae, 6.5, 11",
        "one-blank-date.csv, '', mae, 6.5, 11",
        "walk-events.jsonl, --labels src/test/resources/cases/clock/walk-labels.jsonl, rmse, 3.5, 7.5"
    })
    void whatCannotBeForeseenIsNot(String name, String options, String figure, double least, double most) {
        JsonNode summary = Otol.run("run --predictions /dev/null --summary -", options, "--input", CASES.resolve(name))
                .records()
                .get(0);

        assertThat(summary.get(figure).asDouble()).isBetween(least, most);
        assertThat(summary.get("rejected").asInt()).isZero();
    }

    @Test
    void datesThatFallUnderBothReadingsAreLearnedOldestFirst() {
        assertThat(Otol.run("run --input", CASES.resolve("newest-month-first.csv"))
                        .records())
                .map(record -> record.get("y").asInt())
                .hasSize(120)
                .isSorted();
    }

    @ParameterizedTest
    @CsvSource({"clicks-replayed.jsonl.gz, '', 8000", "clicks-200-a-second.jsonl.gz, --order time, 160000"})
    void aReplayOfClicksLearnsAsALiveRunWould(String name, String options, int events) throws IOException {
        Set<JsonNode> clicked;
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(new GZIPInputStream(Files.newInputStream(CASES.resolve(name))), UTF_8))) {
            clicked = lines.lines()
                    .map(Otol::parse)
                    .filter(record -> record.has("y"))
                    .map(record -> record.get("id"))
                    .collect(Collectors.toSet());
        }
        Otol.Result result = Otol.run(
                "run --task classification --label-timeout 10m --default-label 0",
                options,
                "--input",
                CASES.resolve(name));
        List<JsonNode> predictions = result.records();

        assertThat(predictions).hasSize(events);
        assertThat(result.err()).contains("\n0 records rejected");
        assertThat(predictions.stream()
                        .skip(events - 2000L)
                        .mapToDouble(made -> -Math.log(Math.abs((clicked.contains(made.get("id")) ? 0 : 1)
                                - made.get("probability").asDouble())))
                        .average()
                        .orElseThrow())
                .isLessThan(0.235);
    }
}
