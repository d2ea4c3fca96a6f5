package io.otol.core.internal.global;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TermWeightsTest {
    @Test
    void forgetsTheTermThatHasGoneUnusedLongest() {
        TermWeights terms = new TermWeights(2, 1);

        for (long hash : new long[] {1, 2, 1, 3}) {
            terms.learn(hash, 1, 1, 1);
        }

        assertThat(terms.weight(2)).isZero();
        assertThat(terms.weight(3)).isPositive().isLessThan(terms.weight(1));
    }
}
