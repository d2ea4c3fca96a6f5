package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Mistyped values must do little harm, and a tail that is real must be learned. */
class WildValuesTest {
    @ParameterizedTest
    @CsvSource({"100, 1", "1, 100", "-100, 1"})
    void aSteadyTrickleLeavesTheOtherRowsAlone(double featureFactor, double labelFactor) {
        assertThat(errorOnCleanRows(featureFactor, labelFactor)).isLessThan(1.25 * errorOnCleanRows(1, 1));
    }

    private static double errorOnCleanRows(double featureFactor, double labelFactor) {
        Model model = Specs.of("").newModel("k");
        Random random = new Random(1);
        double error = 0;
        for (int t = 0; t < 3000; t++) {
            double price = 2 + 4 * random.nextDouble();
            double units = 80 - 8 * price + random.nextGaussian();
            if (random.nextInt(50) == 0) {
                model.learn(Specs.example(featureFactor * price), labelFactor * units);
            } else {
                double said =
                        model.learn(Specs.example(price), units).forecast().prediction();
                error += t >= 1500 ? Math.abs(units - said) : 0;
            }
        }
        return error;
    }

    @Test
    void rareHugeValuesThatTheLabelFollowsAreLearned() {
        Model model = Specs.of("").newModel("k");
        Random random = new Random(2);
        for (int t = 0; t < 6000; t++) {
            double size = (1 + random.nextDouble()) * (random.nextInt(50) == 0 ? 100 : 1);
            model.learn(Specs.example(size), 10 + 5 * size + random.nextGaussian());
        }
        assertThat(model.predict(Specs.example(150)).prediction()).isCloseTo(760, within(40.0));
        assertThat(model.predict(Specs.example(1.5)).prediction()).isCloseTo(17.5, within(1.0));
    }

    @Test
    void aLongTailIsLearnedFarOut() {
        Model model = Specs.of("").newModel("k");
        Random random = new Random(3);
        for (int t = 0; t < 4000; t++) {
            double size = Math.exp(random.nextGaussian());
            model.learn(Specs.example(size), 3 * size + random.nextGaussian());
        }
        assertThat(model.predict(Specs.example(25)).prediction()).isCloseTo(75, within(4.0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "loss=quantile:0.9", "loss=huber", "loss=poisson", "task=classification"})
    void noMixOfHostileValuesMakesAPredictionOrAWeightNaN(String settings) {
        double[] hostile = {0, 1e30, -1e30, 1e-300, Double.MIN_VALUE, 1e12, -1e-30};
        double[] importances = {1, 1, 0, 1e12, 1e-300};
        for (int seed = 0; seed < 3; seed++) {
            Random random = new Random(seed);
            DoubleSupplier value =
                    () -> random.nextBoolean() ? hostile[random.nextInt(hostile.length)] : random.nextGaussian();
            Model model = Specs.of(settings).newModel("");
            for (int t = 0; t < 400; t++) {
                Features features = Features.sparse(
                        new String[] {"a" + random.nextInt(300), "b"},
                        new double[] {value.getAsDouble(), value.getAsDouble()});
                Example example = Example.of(features)
                        .withTime(t * 3_600_000L)
                        .withImportance(importances[random.nextInt(importances.length)]);
                double label = Math.min(1e30, Specs.label(model.spec(), value.getAsDouble()));
                assertThat(model.learn(example, label).forecast().prediction()).isFinite();
            }
            assertThat(model.weights().byName().values()).allMatch(Double::isFinite);
        }
    }
}
