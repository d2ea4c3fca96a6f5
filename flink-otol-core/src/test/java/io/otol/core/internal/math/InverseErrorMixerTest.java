package io.otol.core.internal.math;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class InverseErrorMixerTest {
    @Test
    void aWeightIsAPowerOfTheInverseErrorInAnyUnit() {
        for (double unit : new double[] {1e-9, 1, 1e9}) {
            double[] errors = {2 * unit, unit, 4 * unit};

            assertThat(InverseErrorMixer.weigh(errors, 3, 2)).isEqualTo(1.3125);
            assertThat(errors).containsExactly(0.25, 1, 0.0625);
        }
    }

    @Test
    void exactForecastsTieAndLeaveNothingToTheRest() {
        double[] errors = {0, 1, 0};

        InverseErrorMixer.weigh(errors, 3, 12);

        assertThat(errors).containsExactly(1, 0, 1);
    }
}
