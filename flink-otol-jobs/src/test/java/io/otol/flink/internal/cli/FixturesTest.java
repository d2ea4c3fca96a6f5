package io.otol.flink.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.core.Algorithm;
import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.flink.ModelFiles;
import io.otol.flink.record.ModelExport;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What earlier versions stored must open, whole. The fixtures are never made again; a new format gets new ones. */
@Timeout(120)
class FixturesTest {
    private static final Path VERSION_1 = Path.of("src/test/resources/fixtures/v1");

    /** The fixtures were taken after so many lines of this stream. */
    private static final int STORED = 299;

    private static final List<String> LINES = Streams.withLateLabels(300, 3, 20, false).stream()
            .map(line ->
                    line.replaceFirst("\"x\":\\[(.*), (.*), (-?).*]", "\"x\":{\"a\":$1,\"b\":$2,\"sign\":\"s$3\"}"))
            .toList();

    @TempDir
    Path folder;

    @Test
    void theSavepointGoesOnWithItsModelsPendingLabelsAndHeldEvents() throws IOException {
        List<JsonNode> whole = Otol.run("run --order time --input", Files.write(folder.resolve("all"), LINES))
                .records();
        Path rest = Files.write(folder.resolve("rest"), LINES.subList(STORED, LINES.size()));

        Otol.Result resumed =
                Otol.run("run --order time --input", rest, "--from-savepoint", VERSION_1.resolve("savepoint"));

        List<JsonNode> records = resumed.records();
        assertThat(records).as("those still to come, and those that were held").hasSize(146);
        Map<JsonNode, JsonNode> expected =
                whole.stream().collect(Collectors.toMap(record -> record.get("id"), record -> record));
        for (JsonNode record : records) {
            // A later version may round differently from the one that wrote the state.
            Stream.of("t", "prediction", "lower", "upper")
                    .forEach(name -> assertThat(record.get(name).asDouble())
                            .isCloseTo(expected.get(record.get("id")).get(name).asDouble(), within(1e-9)));
        }
        assertThat(resumed.err()).contains("300 events predicted and 300 learned", "0 records rejected");
    }

    @Test
    void theSavepointsModelsCanBeExported() {
        assertThat(Otol.run("models --savepoint", VERSION_1.resolve("savepoint"))
                        .records())
                .hasSize(3)
                .allMatch(model ->
                        model.get("weights").has("sign=s-") && model.get("t").asInt() > 40);
    }

    @ParameterizedTest
    @EnumSource(Algorithm.class)
    void theExportGoesOnAsAModelLearnedToday(Algorithm algorithm) throws IOException {
        ModelExport export = ModelFiles.read(VERSION_1.resolve("models.jsonl")).stream()
                .filter(model -> model.settings().get("algorithm").equals(algorithm.toString()))
                .findAny()
                .orElseThrow();
        LearnerSpec spec = LearnerSpec.builder().algorithm(algorithm).build();
        Model restored = Model.fromBytes(spec, export.key(), export.state(), null);
        Model today = spec.newModel(export.key());
        assertThat(export.structure()).isEqualTo(spec.structure());
        for (int i = 0; i < 80; i++) {
            Example example = Example.of(Features.of(Streams.features(i)));
            double expected =
                    today.learn(example, Streams.label(i, 1)).forecast().prediction();
            if (i >= export.t()) {
                assertThat(restored.learn(example, Streams.label(i, 1))
                                .forecast()
                                .prediction())
                        .isCloseTo(expected, within(1e-9));
            }
        }
        assertThat(restored.rounds()).isEqualTo(80);
        assertThat(restored.metrics().dRegret()).isCloseTo(today.metrics().dRegret(), within(1e-9));
    }
}
