package io.otol.core.internal.alert;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class AnomalyScorerTest {
    /** The score of an error of ten deviations, where errors are so many times their usual size. */
    private static double scoreOfSpike(double factor, int labelsBefore) {
        AnomalyScorer scorer = new AnomalyScorer();
        Random random = new Random(4);
        for (int t = 0; t < labelsBefore; t++) {
            Anomaly ordinary = scorer.score(
                    100 + random.nextGaussian(), 100, 1, 1, null, Double.POSITIVE_INFINITY, true, false, 1);
            scorer.learn(ordinary, 0);
        }
        return scorer.score(110, 100, factor, factor, null, Double.POSITIVE_INFINITY, true, false, 1)
                .score();
    }

    @Test
    void aSpikeIsOddOnlyWhereErrorsOfItsSizeAreNotExpected() {
        assertThat(scoreOfSpike(1, 1000)).isGreaterThan(1);
        assertThat(scoreOfSpike(5, 1000)).isLessThan(1);
    }

    @Test
    void aYoungKeyHasNoScore() {
        assertThat(scoreOfSpike(1, 10)).isZero();
    }
}
