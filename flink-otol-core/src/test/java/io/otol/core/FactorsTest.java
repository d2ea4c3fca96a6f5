package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.internal.math.Factors;
import io.otol.core.internal.math.Triangle;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A covariance as factors in floats, against the matrix itself in doubles. */
class FactorsTest {
    private final Random random = new Random(1);
    private final Factors.Scratch scratch = new Factors.Scratch();

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4, 7, 8, 13})
    void theyFollowTheMatrix(int size) {
        Factors factors = Factors.blank(size, size);
        Arrays.fill(factors.diagonal(), 3);
        double[] matrix = Triangle.widened(new double[0], size, 3);
        for (int t = 0; t < 200; t++) {
            double[] inputs = Specs.gaussians(random, size);
            double precision = t % 5;
            double[] gain = new double[size];
            Arrays.setAll(
                    gain,
                    row -> IntStream.range(0, size)
                            .mapToDouble(
                                    column -> matrix[Triangle.rowStart(Math.max(row, column)) + Math.min(row, column)]
                                            * inputs[column])
                            .sum());
            double variance = Vectors.dot(gain, inputs);
            assertThat(factors.variance(inputs, scratch)).isCloseTo(variance, within(1e-4 * variance));

            double[] moved = new double[size];
            factors.update(scratch, precision, 1, moved);
            assertThat(moved).containsExactly(gain, within(1e-4));
            Vectors.scale(Math.sqrt(precision / (1 + precision * variance)), gain);
            for (int row = 0; row < size; row++) {
                for (int column = 0; column <= row; column++) {
                    matrix[Triangle.rowStart(row) + column] -= gain[row] * gain[column];
                }
            }

            factors.addVariance(t % size, 0.5f, scratch);
            matrix[Triangle.rowStart(t % size) + t % size] += 0.5;
        }
    }

    /** Least squares would miss by the noise's variance times the 37 inputs over the number of events. */
    @Test
    void autoLearnsAboutAsFastAsLeastSquaresThoughItBatches() {
        Learner learner = Specs.of("").newLearner("k");
        double[] truth = Specs.gaussians(random, 32);
        double loss = 0;
        for (int t = 0; t < 4000; t++) {
            double[] features = Specs.gaussians(random, 32);
            double mean = Vectors.dot(truth, features);
            double miss = learner.learn(features, mean + 3 * random.nextGaussian()) - mean;
            loss += t < 2000 ? 0 : miss * miss / 2000;
        }
        assertThat(loss).isLessThan(2.5 * 9 * 37 / 3000);
    }

    @Test
    void autoStaysNearTheNoiseOnCollinearFeatures() {
        Learner learner = Specs.of("").newLearner("k");
        int events = 60_000;
        double loss = 0;
        for (int t = 0; t < events; t++) {
            double[] causes = Specs.gaussians(random, 3);
            double[] features = new double[24];
            Arrays.setAll(features, i -> causes[i % 3] + i / 3.0 * causes[(i + 1) % 3]);
            double truth = causes[0] - 2 * causes[2];
            double miss = learner.learn(features, truth + 0.1 * random.nextGaussian()) - truth;
            loss += t < events / 2 ? 0 : miss * miss / (events / 2.0);
        }
        assertThat(loss).as("a twentieth of the noise's").isLessThan(5e-4);
    }
}
