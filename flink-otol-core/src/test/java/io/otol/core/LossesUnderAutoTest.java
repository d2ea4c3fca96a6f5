package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever the loss, {@code auto} comes near the best that any prediction could do. */
class LossesUnderAutoTest {
    @ParameterizedTest
    @CsvSource({"squared, 0", "absolute, 0", "huber:2, 0", "quantile:0.1, -1.2816", "quantile:0.9, 1.2816"})
    void whileTheNoiseDependsOnAFeature(String loss, double deviations) {
        Model model = Specs.of("loss=" + loss).newModel("k");
        Random random = new Random(1);
        double own = 0;
        double best = 0;
        for (int t = 0; t < 6000; t++) {
            double x = random.nextDouble();
            double y = 200 + 50 * x + (1 + 20 * x) * random.nextGaussian();
            double charged = model.learn(Specs.example(x), y).loss();
            if (t >= 3000) {
                own += charged;
                best += model.spec().loss().value(200 + 50 * x + (1 + 20 * x) * deviations, y);
            }
        }
        assertThat(own).isLessThan(1.04 * best);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "k"})
    void aQuantileCoversMostlyZeroDemand(String key) {
        Model model = Specs.of("loss=quantile:0.9").newModel(key);
        Random random = new Random(2);
        int covered = 0;
        for (int t = 0; t < 3000; t++) {
            int promotion = random.nextInt(4) == 0 ? 1 : 0;
            double sold = random.nextDouble() < 0.2 + 0.3 * promotion ? 1 + random.nextInt(10) : 0;
            double said = model.learn(Specs.example(promotion), sold).forecast().prediction();
            covered += t >= 1000 && sold <= said ? 1 : 0;
        }
        assertThat(covered / 2000.0).isBetween(0.88, 0.92);
    }
}
