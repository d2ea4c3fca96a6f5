package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Models stored in layout 2 and later, and what the build that stored each said next. Once a release has a file, it is never made again. */
class StoredGoldensTest {
    /** Leaves room for {@code Math.exp}, whose last bit depends on the processor. */
    private static final double TOLERANCE = 1e-9;

    /** The next losses, over those of the build that stored the model, and over those of a new model. */
    static final double NEAR = 1.1;

    static final double FAR_BELOW = 0.8;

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
    void aStoredModelOpensWhole(StoredStream stream) throws IOException {
        JsonNode golden = read(stream);
        LearnerSpec spec = stream.spec();
        byte[] state = golden.get("state").binaryValue();
        Model model = Model.fromBytes(spec, stream.key, state, StoredStream.CODEC);
        List<Double> released = Arrays.asList(new ObjectMapper().convertValue(golden.get("next"), Double[].class));
        double before = model.dRegret();

        assertThat(state[0]).isEqualTo((byte) stream.layout);
        assertThat(model.rounds())
                .isEqualTo(stream.waiting)
                .isEqualTo(model.metrics().skill().events());
        assertThat(model.openAlerts()).isEqualTo(stream == StoredStream.ALERTED ? 1 : 0);
        List<Double> said = stream.goOn(
                model, Forecast.fromBytes(spec, golden.get("waiting").binaryValue()));

        assertThat(said).hasSameSizeAs(released);
        // The last figure is D-Regret, which sums the losses.
        double loss = said.get(said.size() - 1) - before;
        assertThat(loss).isLessThan(NEAR * (released.get(released.size() - 1) - before));
        Model blank = spec.newModel(stream.key);
        stream.learnNext(blank);
        // Only a model with alerts leaves an incident unlearned.
        if (stream != StoredStream.ALERTED) {
            assertThat(loss).isLessThan(blank.dRegret() * (stream.waiting < 100 ? 1 : FAR_BELOW));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"CHOSEN", "CHOSEN_WITH_SEASONS", "CUSTOM"})
    void thePapersAlgorithmsGoOnExactly(StoredStream stream) throws IOException {
        JsonNode golden = read(stream);
        Model model =
                Model.fromBytes(stream.spec(), stream.key, golden.get("state").binaryValue(), StoredStream.CODEC);

        List<Double> said = stream.goOn(
                model, Forecast.fromBytes(stream.spec(), golden.get("waiting").binaryValue()));

        assertThat(said).isNotEmpty().hasSameSizeAs(golden.get("next"));
        for (int i = 0; i < said.size(); i++) {
            double expected = golden.get("next").get(i).asDouble();
            assertThat(said.get(i))
                    .as("number " + i)
                    .isCloseTo(expected, within(TOLERANCE * Math.max(1, Math.abs(expected))));
        }
    }

    @Test
    void aPlanAndTheOpenForecastsAreStillThere() throws IOException {
        StoredStream stream = StoredStream.PLANNED;
        JsonNode golden = read(stream);
        Model model =
                Model.fromBytes(stream.spec(), stream.key, golden.get("state").binaryValue(), null);
        long scored = model.metrics().forecast().overall().labels();

        stream.goOn(
                model, Forecast.fromBytes(stream.spec(), golden.get("waiting").binaryValue()));

        assertThat(scored).isPositive();
        assertThat(model.forecast(3)).extracting(Outlook::planned).containsExactly(false, true, false);
        assertThat(model.metrics().forecast().overall().mase())
                .isCloseTo(golden.get("next").get(golden.get("next").size() - 5).asDouble(), withinPercentage(2));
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
}
