package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MonitoringTest {
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.9, 0.99})
    void theIntervalCoversAsAskedWhileTheNoiseChanges(double coverage) {
        Random random = new Random(21);
        Model model = LearnerSpec.builder().coverage(coverage).build().newModel("k");
        for (int t = 0; t < 20_000; t++) {
            double x = random.nextGaussian();
            model.learn(Specs.example(x), x + (t / 2000 % 2 == 0 ? 0.1 : 10) * random.nextGaussian());
        }
        assertThat(model.metrics().coverage()).isCloseTo(coverage, within(0.01));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification", "algorithm=d-ogd"})
    void driftIsFlaggedAtMostOnceInAHundredThousandStationaryEventsAndSoonAfterAChange(String settings) {
        Random random = new Random(22);
        LearnerSpec spec = Specs.of(settings);
        Model model = spec.newModel("k");
        for (int t = 0; t < 100_200; t++) {
            if (t == 100_000) {
                assertThat(model.metrics().drifts()).isLessThanOrEqualTo(1);
            }
            double[] x = Specs.gaussians(random, 6);
            double signal = (t < 100_000 ? 1 : -1) * (x[0] + x[1] - x[2]);
            model.learn(Specs.example(x), Specs.label(spec, signal + 0.4 * random.nextGaussian()));
        }
        assertThat(model.metrics().lastDrift()).isGreaterThan(100_000);
    }

    @Test
    void errorsAreWeightedByImportance() {
        Model model = Specs.of("algorithm=ogd step=0 scale=none").newModel("k");
        model.learn(Specs.example(1).withImportance(3), 2);
        model.learn(Specs.example(1), -6);
        assertThat(model.metrics().mae()).isEqualTo(3);
        assertThat(model.metrics().rmse()).isEqualTo(Math.sqrt(12));
        assertThat(model.metrics().dRegret()).isEqualTo(48);
        assertThat(model.metrics().accuracy()).isNaN();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 300})
    void theIntervalKeepsAWidthThroughARunOfEqualLabels(int variedBefore) {
        Random random = new Random(23);
        Model model = Specs.of("").newModel("k");
        for (int t = 0; t < 5000; t++) {
            double label = t < variedBefore ? 5 + random.nextGaussian() : 5;
            Forecast forecast = model.learn(Specs.example(1), label).forecast();
            if (t > 0) {
                assertThat(forecast.upper() - forecast.lower()).isGreaterThan(variedBefore > 0 ? 0.05 : 1e-3);
            }
        }
    }
}
