package io.otol.core.internal.season;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class HorizonBlendTest {
    @Test
    void followsTheBetterForecastAtEachDistanceAndKnowsItsError() {
        HorizonBlend blend = new HorizonBlend(2);
        for (int trial = 0; trial < 200; trial++) {
            blend.score(new double[] {1, 4}, 1, 1, 0);
            blend.score(new double[] {8, 2}, 2, 10, 0);
        }

        assertThat(blend.blend(new double[] {10, 20}, 1, new double[2])).isCloseTo(10, within(0.01));
        assertThat(blend.blend(new double[] {10, 20}, 10, new double[2])).isCloseTo(20, within(0.01));
        assertThat(blend.error(1)).isCloseTo(1, within(0.01));
        // Ten trials' worth of a random walk's growth count beside its own 200.
        assertThat(blend.error(10)).isCloseTo((200 * 2 + 10 * Math.sqrt(10)) / 210, within(1e-3));
    }

    @Test
    void takesTheMeanWhileItKnowsNothing() {
        assertThat(new HorizonBlend(2).blend(new double[] {10, 20}, 1, new double[2]))
                .isEqualTo(15);
    }
}
