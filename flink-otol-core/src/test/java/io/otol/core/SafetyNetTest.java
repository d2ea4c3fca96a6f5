package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** On short, noisy keys {@code auto} is not much worse than the rivals that it is compared with. */
class SafetyNetTest {
    private static final long DAY = 86_400_000;

    enum Panel {
        NOISE,
        INTERMITTENT,
        PROMOTIONS,
        WEAK_SIGNAL
    }

    private static double label(Panel panel, Random random, double size, double x) {
        return switch (panel) {
            case NOISE -> 10 * size + random.nextGaussian();
            case INTERMITTENT -> random.nextDouble() < size / 4 ? 1 + random.nextInt(5) : 0;
            case PROMOTIONS -> 50 * size * Math.exp(0.3 * x + 0.8 * random.nextGaussian());
            case WEAK_SIGNAL -> 10 * size + 0.5 * x + random.nextGaussian();
        };
    }

    /** Without the net these ratios are 1.1 to 1.3. What is left is the price of finding out, key by key, which rival is best. */
    @ParameterizedTest
    @EnumSource
    void itsLossIsNearTheLeastOfItsRivals(Panel panel) {
        Random random = new Random(1);
        LearnerSpec spec = Specs.of("");
        Scorer scorer = new Scorer();
        for (int key = 0; key < 200; key++) {
            Model model = spec.newModel("k" + key);
            double size = 0.2 + random.nextDouble();
            for (int t = 0; t < 80; t++) {
                double[] x = Specs.gaussians(random, 2);
                double y = label(panel, random, size, x[0]);
                scorer.add(model.learn(Specs.example(x).withTime(t * DAY), y));
            }
        }
        double least = Math.min(scorer.skill().ogdLoss(), scorer.skill().naiveLoss());
        assertThat(scorer.skill().loss() / least).isLessThan(panel == Panel.INTERMITTENT ? 1.05 : 1.02);
    }

    @Test
    void theWeightsAreThoseOfTheCombinedPrediction() {
        Random random = new Random(2);
        Model model = Specs.of("").newModel("k");
        double[] labels = new double[15];
        for (int t = 0; t < labels.length; t++) {
            labels[t] = 50 + random.nextGaussian();
            model.learn(Specs.example(random.nextGaussian()), labels[t]);
        }
        Weights weights = model.weights();
        double fromLags = weights.byLag().entrySet().stream()
                .filter(lag -> lag.getKey() <= labels.length)
                .mapToDouble(lag -> lag.getValue() * labels[labels.length - lag.getKey()])
                .sum();
        assertThat(weights.intercept() + 0.5 * weights.byName().get("x[0]") + fromLags)
                .isCloseTo(model.predict(Specs.example(0.5)).prediction(), within(0.01));
    }

    @ParameterizedTest
    @CsvSource({"0.99, 60, 140", "0.999, 2, 22"})
    void aHighCoverageIsMet(double coverage, int fewestMisses, int mostMisses) {
        Random random = new Random(3);
        Model model = Specs.of("coverage=" + coverage).newModel("k");
        int misses = 0;
        for (int t = 0; t < 12_000; t++) {
            misses += model.learn(Specs.example(1), random.nextGaussian()).hit() || t < 2000 ? 0 : 1;
        }
        assertThat(misses).isBetween(fewestMisses, mostMisses);
    }
}
