package io.otol.core.internal.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Hashing;
import java.util.List;
import org.junit.jupiter.api.Test;

class PairWeightsTest {
    private final PairWeights pairs = new PairWeights(List.of(new Prior(1, 1, 0, 0)), 64);

    /** Returns the pair's weight before it learns. */
    private double learn(long pair) {
        Lookup lookup = new Lookup(1);
        lookup.pairFields(2);
        lookup.addPair(Hashing.mix(pair));
        pairs.look(lookup);
        Steps steps = new Steps(1);
        steps.set(0, 1, 0.1, 0);
        pairs.learn(lookup, steps);
        return lookup.sum(0);
    }

    @Test
    void aFullTableStaysItsSizeAndKeepsThePairThatKeepsComing() {
        double last = learn(-1);
        for (int pair = 0; pair < 500; pair++) {
            double weight = learn(-1);
            assertThat(weight).isGreaterThan(last);
            assertThat(learn(pair)).isZero();
            last = weight;
        }

        assertThat(StateWriter.bytesOf(pairs::transfer)).hasSizeLessThan(64 * 3 * Float.BYTES + 8);
    }
}
