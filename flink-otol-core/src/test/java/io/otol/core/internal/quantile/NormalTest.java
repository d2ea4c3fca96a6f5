package io.otol.core.internal.quantile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NormalTest {
    @Test
    void itsQuantilesAreThoseOfTheTables() {
        assertThat(Normal.quantile(0.975)).isCloseTo(1.960, within(0.003));
        assertThat(Normal.quantile(0.001)).isCloseTo(-3.090, within(0.003));
    }

    @Test
    void theyAreFiniteAndNeverCross() {
        assertThat(IntStream.rangeClosed(0, 1_000_000).mapToObj(step -> Normal.quantile(step / 1e6) + 0.0))
                .allMatch(Double::isFinite)
                .isSorted();
    }
}
