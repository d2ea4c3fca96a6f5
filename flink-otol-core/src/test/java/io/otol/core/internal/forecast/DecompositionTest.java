package io.otol.core.internal.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;

class DecompositionTest {
    private static final double[] WEEK = {3, 1, 0, -1, -2, -4, 3};

    @Test
    void findsAWeekOnALineAlsoWithDaysMissing() {
        double[] values = Samples.of(140, t -> t % 17 == 5 ? Double.NaN : 50 + 0.5 * t + WEEK[t % 7]);

        Decomposition parts = new Decomposition(values, new int[] {7}, Decomposition.Fit.LINEAR);

        assertThat(parts.seasons[0]).containsExactly(WEEK, within(0.1));
        assertThat(parts.trend[100]).isCloseTo(100, within(0.1));
    }

    @Test
    void takesLittleOfNoiseForASeason() {
        Random random = new Random(1);
        double[] noise = Samples.of(700, t -> random.nextGaussian());

        assertThat(Samples.meanSize(new Decomposition(noise, new int[] {7}, Decomposition.Fit.SHRUNK).seasons[0]))
                .isLessThan(0.5
                        * Samples.meanSize(
                                new Decomposition(noise, new int[] {7}, Decomposition.Fit.LINEAR).seasons[0]));
    }
}
