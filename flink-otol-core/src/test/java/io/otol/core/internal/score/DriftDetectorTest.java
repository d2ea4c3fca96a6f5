package io.otol.core.internal.score;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DriftDetectorTest {
    private final Random random = new Random(1);
    private final DriftDetector detector = new DriftDetector();

    /** The first of so many squared errors of this size at which it flags drift, counting from 1; 0 if at none. */
    private int firstFlag(int count, double deviation) {
        return IntStream.rangeClosed(1, count)
                .filter(i -> detector.observe(Math.pow(deviation * random.nextGaussian(), 2), true))
                .findFirst()
                .orElse(0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-9, 1, 1e9})
    void inAnyUnitItFlagsTripledErrorsSoonAndNeitherSteadyNorFallingOnes(double unit) {
        assertThat(firstFlag(10_000, unit)).isZero();
        assertThat(firstFlag(5000, unit / 2)).isZero();
        assertThat(firstFlag(100, 1.5 * unit)).isBetween(3, 30);
        assertThat(firstFlag(2000, 1.5 * unit))
                .as("the new level is the usual one")
                .isZero();
    }

    @Test
    void twoHugeLossesAreOutliersAndThreeAreDrift() {
        for (int i = 0; i < 1000; i++) {
            detector.observe(1, true);
        }

        assertThat(IntStream.range(0, 3).mapToObj(i -> detector.observe(1e12, true)))
                .containsExactly(false, false, true);
    }

    @Test
    void aClassifierNeedsNineMistakesInARow() {
        for (int i = 0; i < 1000; i++) {
            detector.observe(0.01, false);
        }

        assertThat(IntStream.rangeClosed(1, 20)
                        .filter(i -> detector.observe(5, false))
                        .findFirst())
                .hasValue(9);
    }

    @Test
    void itsEvidenceSurvivesARestore() {
        for (int i = 0; i < 1002; i++) {
            detector.observe(i < 1000 ? 1 : 1e12, true);
        }
        StateWriter out = new StateWriter(null);
        detector.transfer(out);
        DriftDetector restored = new DriftDetector();

        restored.transfer(new StateReader(out.toBytes(), null));

        assertThat(restored.observe(1e12, true)).isTrue();
    }
}
