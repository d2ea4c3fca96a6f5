package io.otol.core.internal.quantile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConformalBandTest {
    private final Random random = new Random(1);
    private final ConformalBand band = new ConformalBand();
    private long seen;

    /** Returns the share of the residuals that it held. */
    private double feed(int count, double coverage, DoubleSupplier residuals) {
        int held = 0;
        for (int i = 0; i < count; i++) {
            double residual = residuals.getAsDouble();
            boolean covered = seen > 0 && Math.abs(residual) <= band.radius(seen);
            band.observe(residual, covered, coverage, seen++, false);
            held += covered ? 1 : 0;
        }
        return held / (double) count;
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.9, 0.99})
    void itHoldsItsShareOfLightAndOfHeavyTails(double coverage) {
        band.prepareFor(coverage);

        assertThat(feed(20_000, coverage, random::nextGaussian)).isCloseTo(coverage, within(0.005));
        assertThat(feed(20_000, coverage, () -> Math.tan(Math.PI * random.nextDouble())))
                .isCloseTo(coverage, within(0.01));
    }

    @Test
    void itFollowsAHundredfoldChangeOfTheNoiseBothWays() {
        feed(1000, 0.9, random::nextGaussian);
        feed(300, 0.9, () -> 100 * random.nextGaussian());
        assertThat(band.radius(seen)).isBetween(110.0, 250.0);

        feed(1000, 0.9, random::nextGaussian);
        assertThat(band.radius(seen)).isBetween(1.1, 2.5);
    }

    @Test
    void oneOutlierWidensItByLessThanAQuarter() {
        feed(1000, 0.9, random::nextGaussian);
        double before = band.radius(seen);

        feed(1, 0.9, () -> 1e12);

        assertThat(band.radius(seen)).isStrictlyBetween(before, 1.25 * before);
    }

    @Test
    void anOutlierAtItsStartIsForgottenWithinFourLabels() {
        feed(2, 0.9, () -> 1e6);
        feed(4, 0.9, () -> 1);

        assertThat(band.radius(seen)).isLessThan(3);
    }

    @Test
    void aRunOfEqualLabelsLeavesItATenthOfItsWidth() {
        feed(1000, 0.9, random::nextGaussian);
        double before = band.radius(seen);

        for (int i = 0; i < 5000; i++) {
            band.observe(0, true, 0.9, seen++, true);
        }

        assertThat(band.radius(seen) / before).isBetween(0.09, 0.1);
    }
}
