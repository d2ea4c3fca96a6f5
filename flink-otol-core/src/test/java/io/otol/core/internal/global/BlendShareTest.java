package io.otol.core.internal.global;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.part.Losses;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BlendShareTest {
    @Test
    void startsAtItsPriorAndFindsTheShareWithTheLeastSquaredError() {
        BlendShare blend = new BlendShare();
        Random random = new Random(3);
        assertThat(blend.share(0.9, 4)).isEqualTo(0.9);

        for (int t = 0; t < 2000; t++) {
            double gap = random.nextGaussian();
            double share = blend.share(0.9, 4);
            blend.learn(
                    gap,
                    share,
                    Descent.of(Losses.squared(), share * gap, 0.3 * gap + 0.2 * random.nextGaussian(), 0, 1),
                    1000);
        }

        assertThat(blend.share(0.9, 4)).isCloseTo(0.3, within(0.02));
    }
}
