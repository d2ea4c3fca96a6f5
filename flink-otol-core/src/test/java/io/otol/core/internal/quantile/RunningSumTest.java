package io.otol.core.internal.quantile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class RunningSumTest {
    private static final Distribution STEP = new Distribution(10, 2, Normal::quantile, 0, false, LabelBounds.NONE);

    private static double widthOfSixteen(double correlation) {
        RunningSum sum = new RunningSum();
        Distribution total = STEP;
        for (int step = 0; step < 16; step++) {
            total = sum.add(STEP, 10, correlation);
        }
        assertThat(total.quantile(0.5)).isCloseTo(160, within(0.1));
        return (total.quantile(0.9) - total.quantile(0.1)) / (STEP.quantile(0.9) - STEP.quantile(0.1));
    }

    @Test
    void independentErrorsGrowWithTheRootAndCommonOnesAddUp() {
        assertThat(widthOfSixteen(0)).isCloseTo(4, within(0.2));
        assertThat(widthOfSixteen(1)).isCloseTo(16, within(0.8));
    }
}
