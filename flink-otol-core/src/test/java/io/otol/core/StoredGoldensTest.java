package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.pipeline.StageTable;
import io.otol.core.internal.stage.Design;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Models stored in format 2 and later, and what each predicts next. Once a release has a file, it is never made again. */
class StoredGoldensTest {
    /** Leaves room for {@code Math.exp}, whose last bit depends on the processor. */
    private static final double TOLERANCE = 1e-9;

    /** For a stream without a golden it fails, and leaves this build's in {@code target}. */
    private static JsonNode read(StoredStream stream) throws IOException {
        try (InputStream in = StoredGoldensTest.class.getResourceAsStream("/goldens/" + stream.file())) {
            if (in == null) {
                Path offered = Path.of("target", "goldens", stream.file());
                Files.createDirectories(offered.getParent());
                Files.writeString(offered, stream.golden() + "\n");
                throw new AssertionError("there is no golden: copy " + offered + " to src/test/resources/goldens");
            }
            return new ObjectMapper().readTree(in);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aStoredModelGoesOnAsItWouldHave(StoredStream stream) throws IOException {
        JsonNode golden = read(stream);
        LearnerSpec spec = stream.spec();
        Model model = Model.fromBytes(spec, stream.key, golden.get("state").binaryValue(), StoredStream.CODEC);

        List<Double> said = stream.goOn(
                model, Forecast.fromBytes(spec, golden.get("waiting").binaryValue()));

        assertThat(said).isNotEmpty().hasSameSizeAs(golden.get("next"));
        for (int i = 0; i < said.size(); i++) {
            double expected = golden.get("next").get(i).asDouble();
            assertThat(said.get(i))
                    .as("number " + i)
                    .isCloseTo(expected, within(TOLERANCE * Math.max(1, Math.abs(expected))));
        }
    }

    @Test
    void betweenThemTheyHaveEveryStageInItsNewestVersion() throws IOException {
        Set<String> stored = new HashSet<>();
        for (StoredStream stream : StoredStream.values()) {
            StateReader in = new StateReader(read(stream).get("state").binaryValue(), null);
            assertThat(in.version()).isEqualTo(stream.format);
            in.bits();
            collect(StageTable.STANDARD.decode(in.bytes(), stream.spec().plan()), stored);
        }
        assertThat(stored)
                .containsAll(StageTable.STANDARD.rows().stream()
                        .map(row -> row.type().getName() + " " + row.newestVersion())
                        .toList());
    }

    @Test
    void oneHasSleepersThatWake() throws IOException {
        StoredStream stream = StoredStream.SLEEPERS;
        JsonNode golden = read(stream);
        byte[] state = golden.get("state").binaryValue();
        Model model = Model.fromBytes(stream.spec(), stream.key, state, null);

        stream.goOn(
                model, Forecast.fromBytes(stream.spec(), golden.get("waiting").binaryValue()));

        assertThat(model.toBytes(null)).hasSizeGreaterThan(state.length + 100);
    }

    private static void collect(Design design, Set<String> found) {
        found.add(design.getClass().getName() + " " + design.version());
        design.bases().forEach(base -> collect(base, found));
    }
}
