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
import io.otol.flink.internal.serial.JavaObjects;
import io.otol.flink.record.ModelExport;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Records;
import io.otol.flink.testing.Specs;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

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
        Path rest = Files.write(folder.resolve("rest"), LINES.subList(STORED, LINES.size()));

        Otol.Result resumed =
                Otol.run("run --order time --input", rest, "--from-savepoint", VERSION_1.resolve("savepoint"));

        List<JsonNode> records = resumed.records();
        assertThat(records).as("those still to come, and those that were held").hasSize(146);
        Records.assertWhole(records, Otol.read(VERSION_1.resolve("savepoint-next.jsonl")));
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
    void theExportGoesOnAsItDidInItsOwnRelease(Algorithm algorithm) throws IOException {
        ModelExport export = ModelFiles.read(VERSION_1.resolve("models.jsonl")).stream()
                .filter(model -> model.settings().get("algorithm").equals(algorithm.toString()))
                .findAny()
                .orElseThrow();
        LearnerSpec spec = LearnerSpec.builder().algorithm(algorithm).build();
        Model restored = Model.fromBytes(spec, export.key(), export.state(), null);
        JsonNode next = Otol.read(VERSION_1.resolve("models-next.jsonl")).stream()
                .filter(record -> record.get("algorithm").asText().equals(algorithm.toString()))
                .findAny()
                .orElseThrow();
        assertThat(export.structure()).isEqualTo(spec.structure());
        // Only the paper's algorithms go on exactly.
        double tolerance = algorithm == Algorithm.AUTO ? 0.05 : 1e-9;
        for (JsonNode expected : next.get("predictions")) {
            long i = restored.rounds();
            assertThat(restored.learn(Example.of(Features.of(Streams.features(i))), Streams.label(i, 1))
                            .forecast()
                            .prediction())
                    .isCloseTo(expected.asDouble(), within(tolerance));
        }
        assertThat(restored.rounds()).isEqualTo(80);
        assertThat(restored.metrics().dRegret()).isCloseTo(next.get("dRegret").asDouble(), within(tolerance));
    }

    /** Kryo keeps a spec that has a part of the user's by Java's serialization. */
    @ParameterizedTest
    @ValueSource(strings = {"v1", "v2", "v3"})
    void aSerializedSpecHasItsSettings(String release) throws IOException, ClassNotFoundException {
        List<String> lines =
                Files.readAllLines(VERSION_1.resolveSibling(release).resolve("specs.tsv"));
        assertThat(lines).isNotEmpty();
        for (String line : lines) {
            LearnerSpec stored = JavaObjects.read(
                    Base64.getDecoder().decode(line.substring(line.indexOf('\t') + 1)),
                    LearnerSpec.class,
                    getClass().getClassLoader());

            assertThat(stored.settings())
                    .isEqualTo(Specs.of(line.substring(0, line.indexOf('\t'))).settings());
        }
    }
}
