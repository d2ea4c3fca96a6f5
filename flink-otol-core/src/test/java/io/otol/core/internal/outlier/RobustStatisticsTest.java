package io.otol.core.internal.outlier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;

class RobustStatisticsTest {
    private final Random random = new Random(1);
    private final RobustStatistics statistics = new RobustStatistics(1);

    private void feed(int count, DoubleSupplier values) {
        for (int i = 0; i < count; i++) {
            statistics.observe(0, values.getAsDouble());
        }
    }

    @Test
    void aTrickleOfOutliersStaysOutside() {
        feed(5000, () -> random.nextInt(50) == 0 ? 1e6 * random.nextDouble() : 10 + random.nextGaussian());

        assertThat(statistics.centre(0)).isCloseTo(10, within(0.3));
        assertThat(statistics.isOutlier(0, 1000)).isTrue();
        assertThat(statistics.isOutlier(0, 15)).isFalse();
        assertThat(statistics.isOutlier(0, Double.NaN)).isFalse();
    }

    @Test
    void threeInARowAreAChange() {
        feed(1000, random::nextGaussian);

        feed(2, () -> 1000 + random.nextGaussian());
        assertThat(statistics.isOutlier(0, 1000)).isTrue();
        feed(1, () -> 1000 + random.nextGaussian());
        assertThat(statistics.isOutlier(0, 1000)).isFalse();
    }

    @Test
    void theValuesAmongManyZerosAreOrdinary() {
        feed(20_000, () -> random.nextInt(200) == 0 ? 50 + random.nextGaussian() : 0);

        assertThat(statistics.isOutlier(0, 50)).isFalse();
    }
}
