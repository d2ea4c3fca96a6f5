package io.otol.core.internal.quantile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ZeroShareTest {
    @Test
    void findsTheChanceOfNoSaleUnlessALabelHasBeenNegative() {
        ZeroShare zeros = new ZeroShare();
        for (int t = 0; t < 400; t++) {
            zeros.add(1, t % 4 == 0 ? 4 : 0, 1);
        }

        assertThat(zeros.chance(1)).isCloseTo(0.75, within(1e-9));
        assertThat(zeros.chance(2)).isLessThan(0.75);
        assertThat(zeros.usualSize()).isEqualTo(4);
        zeros.add(1, -1, 1);
        assertThat(zeros.chance(1)).isZero();
    }
}
