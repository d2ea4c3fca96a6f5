package io.otol.core.internal.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StandardiserTest {
    private static Standardiser after(Standardiser.Tolerance tolerance, double mean, double deviation) {
        Standardiser standardiser = new Standardiser(tolerance).widened(2, slot -> slot == 1);
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            standardiser.observe(new double[] {mean + deviation * random.nextGaussian(), i % 2}, 0, 0);
        }
        return standardiser;
    }

    @ParameterizedTest
    @EnumSource
    void neitherAUnitNorAnOriginMatters(Standardiser.Tolerance tolerance) {
        double plain = after(tolerance, 0, 1).apply(0, 2, Standardiser.CLIP);

        assertThat(plain).isCloseTo(2, within(0.15));
        assertThat(after(tolerance, 5e6, 1e3).apply(0, 5e6 + 2e3, Standardiser.CLIP))
                .isCloseTo(plain, within(1e-6));
        assertThat(after(tolerance, -1e-6, 1e-9).apply(0, -1e-6 + 2e-9, Standardiser.CLIP))
                .isCloseTo(plain, within(1e-6));
    }

    @ParameterizedTest
    @EnumSource
    void anOutlierIsClippedAndHardlyMovesTheStatistics(Standardiser.Tolerance tolerance) {
        Standardiser standardiser = after(tolerance, 0, 1);
        double before = standardiser.apply(0, 2, Standardiser.CLIP);

        assertThat(standardiser.apply(0, 1e20, Standardiser.CLIP)).isEqualTo(Standardiser.CLIP);
        standardiser.observe(0, 1e20, 0);
        assertThat(standardiser.apply(0, 2, Standardiser.CLIP)).isCloseTo(before, within(0.1));
    }

    @Test
    void aMissingValueIsTheMeanAndAnIndicatorPassesThrough() {
        Standardiser standardiser = after(Standardiser.Tolerance.USUAL, 7, 1);

        assertThat(standardiser.apply(0, Double.NaN, Standardiser.CLIP)).isZero();
        assertThat(standardiser.apply(1, 1, Standardiser.CLIP)).isEqualTo(1);
        assertThat(standardiser.apply(1, 0, Standardiser.CLIP)).isZero();
    }

    @Test
    void aRestartForgetsThePast() {
        Standardiser standardiser = after(Standardiser.Tolerance.USUAL, 1e6, 1e5);

        standardiser.restart(0, 10, 20);

        assertThat(standardiser.apply(0, 15, Standardiser.CLIP)).isCloseTo(0, within(1e-9));
        assertThat(standardiser.apply(0, 20, Standardiser.CLIP)).isBetween(1.0, 3.0);
    }
}
