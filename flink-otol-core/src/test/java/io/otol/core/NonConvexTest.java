package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NonConvexTest {
    @Test
    void cauchyOtOgdBeatsSquaredDogdOnTheCleanEventsAmongGrossOutliers() {
        assertThat(cleanError("algorithm=ot-ogd loss=cauchy")).isLessThan(cleanError("algorithm=d-ogd") / 10);
    }

    private static double cleanError(String settings) {
        Random random = new Random(8);
        Learner learner = Specs.of(settings).newLearner("k");
        double error = 0;
        for (int t = 0; t < 5000; t++) {
            double[] x = Specs.gaussians(random, 3);
            double clean = 2 * x[0] - x[1] + 0.1 * random.nextGaussian();
            boolean outlier = random.nextDouble() < 0.1;
            double prediction = learner.learn(x, outlier ? clean + 100 + 100 * random.nextGaussian() : clean);
            error += outlier ? 0 : Math.abs(prediction - clean);
        }
        return error;
    }

    @Test
    void theNetworkBeatsEveryLinearLearnerOnXor() {
        double network = accuracy("hidden=8", 0, x -> x[0] * x[1]);
        assertThat(network).isGreaterThan(0.9);
        for (Algorithm linear : Algorithm.values()) {
            assertThat(accuracy("algorithm=" + linear, 0, x -> x[0] * x[1]))
                    .as("%s", linear)
                    .isLessThan(0.6);
        }
    }

    @Test
    void sigmoidLossBeatsLogisticUnderNoisyLabels() {
        assertThat(accuracy("loss=sigmoid", 0.2, x -> x[0] - x[1]))
                .isGreaterThan(accuracy("algorithm=d-ogd", 0.2, x -> x[0] - x[1]));
    }

    private static double accuracy(String settings, double flipped, ToDoubleFunction<double[]> signal) {
        Random random = new Random(9);
        Learner learner = Specs.of("task=classification " + settings).newLearner("k");
        int right = 0;
        for (int t = 0; t < 6000; t++) {
            double[] x = Specs.gaussians(random, 2);
            double label = Math.signum(signal.applyAsDouble(x));
            right += learner.learn(x, random.nextDouble() < flipped ? -label : label) * label > 0 ? 1 : 0;
        }
        return right / 6000.0;
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1e6})
    void blendingFollowsTheBestForecasterInAnyUnits(double unit) {
        Random random = new Random(10);
        Model model = Specs.of("algorithm=ot-omd mirror=entropic").newModel("k");
        for (String best : List.of("a", "c", "b")) {
            for (int t = 0; t < 400; t++) {
                double y = unit * random.nextGaussian();
                Features.Builder forecasts = Features.builder();
                for (String name : List.of("a", "b", "c")) {
                    forecasts.number(name, y + unit * (name.equals(best) ? 0.05 : 1) * random.nextGaussian());
                }
                model.learn(Example.of(forecasts.build()), y);
            }
            assertThat(model.weights().byName().get(best)).isGreaterThan(0.9);
        }
        assertThat(model.metrics().regretKind()).isEqualTo("forecaster");
    }

    @Test
    void aGivenExpertInTheUsersUnitsBecomesThePredictor() {
        Random random = new Random(11);
        Model model = Specs.of("algorithm=omgd expert-source=given").newModel("k");
        Features expert =
                Features.builder().number("intercept", 500).number("price", -2).build();
        for (int t = 0; t < 2000; t++) {
            double price = 100 + 10 * random.nextGaussian();
            model.learn(
                    Example.of(Features.builder().number("price", price).build())
                            .withExpert(expert),
                    500 - 2 * price);
        }
        assertThat(model.weights().byName().get("price")).isCloseTo(-2, within(0.05));
        assertThat(model.weights().intercept()).isCloseTo(500, within(5.0));
    }
}
