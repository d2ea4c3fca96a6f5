package io.otol.core.internal.alert;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BlockMaximaTest {
    private static void add(BlockMaxima maxima, double value, int times) {
        double[] values = new double[Signal.ALL.size()];
        values[Signal.ERROR_UP.position()] = value;
        for (int i = 0; i < times; i++) {
            maxima.add(values, 1);
        }
    }

    @Test
    void onePeakLeavesTheUsualOneAloneAndIsForgottenInTime() {
        BlockMaxima maxima = new BlockMaxima();
        add(maxima, 1, 500);
        add(maxima, 1000, 1);
        add(maxima, 1, 500);

        assertThat(maxima.of(Signal.ERROR_UP, 0, 0.21, 16).usual()).isEqualTo(1);
        assertThat(maxima.of(Signal.ERROR_UP, 0, 0.21, 16).highest()).isGreaterThan(1);
        add(maxima, 1, 10_000);
        assertThat(maxima.of(Signal.ERROR_UP, 0, 0.21, 16).highest()).isEqualTo(1);
    }
}
