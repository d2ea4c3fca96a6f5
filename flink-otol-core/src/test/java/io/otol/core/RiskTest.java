package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RiskTest {
    @Test
    void theConfidenceSequenceCoversTheExactRiskAtAllTimesInNineteenRunsOfTwenty() {
        int runs = 400;
        int missed = 0;
        int excludedZero = 0;
        for (int seed = 0; seed < runs; seed++) {
            Random random = new Random(seed);
            Model model = Specs.of("algorithm=d-ogd").newModel("k");
            double exact = 0;
            boolean left = false;
            for (int t = 0; t < 1500; t++) {
                double x = random.nextGaussian();
                double mean = x * Math.sin(t / 200.0);
                // The true mean as the baseline makes the estimated risk an estimate of the exact one.
                Outcome outcome = model.learn(Specs.example(x).withBaseline(mean), mean + random.nextGaussian());
                exact += Math.pow(outcome.forecast().prediction() - mean, 2);
                DcRisk risk = model.metrics().dcRisk();
                left |= exact < risk.lower() || exact > risk.upper();
            }
            missed += left ? 1 : 0;
            excludedZero += model.metrics().dcRisk().lower() > 0 ? 1 : 0;
        }
        assertThat(missed).isLessThanOrEqualTo(runs / 20);
        assertThat(excludedZero)
                .as("the band is narrow enough to tell something")
                .isGreaterThan(runs * 9 / 10);
    }

    @Test
    void isExactGivenTheMean() {
        Random random = new Random(1);
        Model model = Specs.of("algorithm=ogd").newModel("k");
        double sum = 0;
        for (int t = 0; t < 100; t++) {
            sum += Math.pow(
                    model.learn(Specs.example(t).withMean(3), 3 + random.nextGaussian())
                                    .forecast()
                                    .prediction()
                            - 3,
                    2);
        }
        assertThat(model.metrics().dcRisk().isExact()).isTrue();
        assertThat(model.metrics().dcRisk().value()).isCloseTo(sum, within(1e-9));
    }

    @Test
    void theShadowIsPlainOgdWithTheSameSteps() {
        Random random = new Random(1);
        Model model = Specs.of("algorithm=d-ogd step=0.01").newModel("k");
        Model ogd = Specs.of("algorithm=ogd step=0.01").newModel("k");
        for (int t = 0; t < 200; t++) {
            Example example = Specs.example(Specs.gaussians(random, 2));
            assertThat(model.learn(example, t % 7).ogdLoss())
                    .isEqualTo(ogd.learn(example, t % 7).loss());
        }
        assertThat(model.metrics().dcRisk().value())
                .isCloseTo(200 * (model.metrics().avgLoss() - ogd.metrics().avgLoss()), within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd"})
    void aLateLabelIsChargedToTheForecastThatWasMade(String settings) {
        Random random = new Random(1);
        LearnerSpec spec = Specs.of(settings);
        Model model = spec.newModel("k");
        double[] x = Specs.gaussians(random, 2000);
        Deque<byte[]> waiting = new ArrayDeque<>();
        double loss = 0;
        for (int t = 0; t < x.length; t++) {
            waiting.add(model.predict(Specs.example(x[t])).toBytes());
            if (t >= 10) {
                Forecast made = Forecast.fromBytes(spec, waiting.remove());
                loss += Math.pow(3 * x[t - 10] - made.prediction(), 2);
                model.learn(Specs.example(x[t - 10]), 3 * x[t - 10], made);
            }
        }
        assertThat(model.metrics().dRegret()).isCloseTo(loss, within(1e-6));
        assertThat(model.metrics().recentMae()).isLessThan(0.1);
    }
}
