package io.otol.core.internal.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NaiveForecasterTest {
    private static final long DAY = 86_400_000;

    private static NaiveForecaster after(Loss loss, double... labels) {
        NaiveForecaster rules = new NaiveForecaster(loss);
        for (int day = 0; day < labels.length; day++) {
            rules.add(labels[day], 1, day * DAY);
        }
        return rules;
    }

    @Test
    void guessesTheMeanAndTheLabelsOfADayAWeekAndAYearAgo() {
        assertThat(after(
                                Losses.squared(),
                                IntStream.range(0, 401).asDoubleStream().toArray())
                        .guess(401 * DAY))
                .containsExactly(200, 400, 394, 37);
    }

    @Test
    void theConstantSuitsTheLoss() {
        assertThat(after(Losses.logistic(), 1, 1, 1, -1).constant()).isCloseTo(Math.log(2), within(1e-12));
        assertThat(after(Losses.hinge(), 1, 1, 1, -1).constant()).isEqualTo(1);
        assertThat(after(Losses.hinge(), -1, -1, -1, 1).constant()).isEqualTo(-1);
        assertThat(after(Losses.poisson(), 0, 0).constant()).isCloseTo(Math.log(0.25), within(1e-12));
    }
}
