package io.otol.core.internal.ensemble;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The mix's own term, apart from D-OGD's far larger one. The experts say 0 and 1, and the loss is linear. */
class MlPolyTest {
    private static final int ROUNDS = 20_000;

    enum Slopes {
        FIRST_FAILS_LATE,
        NOISY,
        ADVERSARIAL,
        GROWING
    }

    @ParameterizedTest
    @EnumSource
    void itsRegretStaysUnderItsBoundWhichStaysUnderThePapers(Slopes slopes) {
        MlPoly mix = new MlPoly();
        Random random = new Random(1);
        double regret = 0;
        double squares = 0;
        double largest = 0;
        for (int t = 1; t <= ROUNDS; t++) {
            double said = mix.share();
            double slope = switch (slopes) {
                case FIRST_FAILS_LATE -> t < ROUNDS / 4 ? 1 : -1;
                case NOISY -> random.nextGaussian() - 0.05;
                case ADVERSARIAL -> said > 0.5 ? 1 : -1;
                case GROWING -> (said > 0.7 ? 1 : -1) * Math.pow(1.001, t);
            };
            double second = slope * (said - 1);
            mix.add(slope * said, second);
            regret += second;
            squares += second * second;
            largest = Math.max(largest, Math.abs(slope));
            assertThat(regret).isLessThanOrEqualTo(mix.bound());
        }
        // Each doubling of the range may cost what the paper allows for one.
        double rounds = 1 + Math.log(1 + ROUNDS) + 2 * Math.log(Math.max(1, largest));
        assertThat(mix.bound()).isLessThan(Math.sqrt(2 * rounds * (largest * largest + squares)) + largest);
    }
}
