package io.otol.core.internal.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FeatureRegressionTest {
    @Test
    void findsThatAPromotionDoublesSalesAndThatNoiseDoesNothing() {
        Random random = new Random(2);
        double[] promotion = Samples.of(300, t -> random.nextInt(5) == 0 ? 1 : 0);
        double[] noise = Samples.of(300, t -> random.nextGaussian());
        double[] sales = Samples.of(300, t -> (100 + t) * (1 + promotion[t]) * (1 + 0.02 * random.nextGaussian()));

        Effects fit = FeatureRegression.fit(sales, List.of(promotion, noise), new int[0]);

        double plain = fit.apply(100, fit.of(column -> 0));
        assertThat(fit.apply(100, fit.of(column -> column == 0 ? 1 : 0)) / plain)
                .isCloseTo(2, within(0.05));
        assertThat(fit.apply(100, fit.of(column -> column == 1 ? 2 : 0)) / plain)
                .isCloseTo(1, within(0.01));
    }
}
