package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing in raw data may blow a learner up, and it must recover from all of it. */
class RawDataTest {
    private static final int EVENTS = 6000;
    private static final int SHOCK = 3000;

    enum Trouble {
        EPOCH_TIMESTAMP,
        CONSTANT_THAT_MOVES,
        FEATURE_OUTLIER,
        TARGET_OUTLIER,
        OUTLIERS_FIRST,
        MISSING_VALUES
    }

    static Stream<Arguments> troubles() {
        return Arrays.stream(Algorithm.values())
                .flatMap(algorithm -> Arrays.stream(Trouble.values()).map(trouble -> Arguments.of(algorithm, trouble)));
    }

    @ParameterizedTest
    @MethodSource("troubles")
    void recovers(Algorithm algorithm, Trouble trouble) {
        Random random = new Random(12);
        Model model = LearnerSpec.builder().algorithm(algorithm).build().newModel("k");
        for (int t = 0; t < EVENTS; t++) {
            double signal = 50 + 10 * random.nextGaussian();
            double other = random.nextGaussian();
            double y = 1000 + 3 * signal + random.nextGaussian();
            switch (trouble) {
                case EPOCH_TIMESTAMP -> other = 1.8e12 + 60_000.0 * t;
                case CONSTANT_THAT_MOVES -> other = t < SHOCK ? 7 : 1e4 + other;
                case FEATURE_OUTLIER -> signal = t == SHOCK ? 1e12 : signal;
                case TARGET_OUTLIER -> y = t == SHOCK ? 1e12 : y;
                case OUTLIERS_FIRST -> {
                    signal = t == 0 ? 1e12 : signal;
                    y = t == 1 ? -1e12 : y;
                }
                case MISSING_VALUES -> other = t % 3 == 0 ? Double.NaN : other;
            }
            Forecast forecast = model.learn(Specs.example(signal, other), y).forecast();
            if (t > 20) {
                assertThat(forecast.prediction()).isBetween(0.0, 2500.0);
                assertThat(forecast.upper()).isFinite();
            }
        }
        assertThat(model.metrics().recentMae())
                .as("a tenth of the label's deviation")
                .isLessThan(3);
        assertThat(model.metrics().rmse()).isFinite();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "task=classification", "algorithm=d-ogd"})
    void learnsAgainAfterAMillionEqualEvents(String settings) {
        Random random = new Random(13);
        LearnerSpec spec = Specs.of(settings);
        Model model = spec.newModel("k");
        for (int t = 0; t < 1_003_000; t++) {
            double x = t < 20 || t >= 1_000_000 ? random.nextGaussian() : 1;
            assertThat(Double.isFinite(model.learn(Specs.example(x, 5), Specs.label(spec, 4 * x))
                            .forecast()
                            .prediction()))
                    .isTrue();
        }
        Metrics metrics = model.metrics();
        assertThat(spec.task() == Task.REGRESSION ? metrics.recentMae() / 4 : 1 - metrics.recentAccuracy())
                .isLessThan(0.1);
    }

    @ParameterizedTest
    @CsvSource({"1e6, 0, 1", "1, 1e9, 1", "1, 0, 1e6"})
    void autoIgnoresUnits(double factor, double shift, double targetFactor) {
        assertThat(maeWith(factor, shift, targetFactor) / targetFactor)
                .isCloseTo(maeWith(1, 0, 1), withinPercentage(1));
    }

    private static double maeWith(double factor, double shift, double targetFactor) {
        Random random = new Random(14);
        Model model = Specs.of("").newModel("k");
        for (int t = 0; t < 3000; t++) {
            double[] x = Specs.gaussians(random, 3);
            double y = x[0] * Math.cos(t / 300.0) + x[1] + 0.2 * random.nextGaussian();
            model.learn(Specs.example(x[0] * factor + shift, x[1], x[2]), y * targetFactor);
        }
        return model.metrics().mae();
    }

    @Test
    void aUsersOwnStepsThatDivergeAreNamedWithTheRemedy() {
        Random random = new Random(15);
        Learner learner = Specs.of("algorithm=ogd scale=none step=0.5").newLearner("k");
        assertThatThrownBy(() -> IntStream.range(0, 100)
                        .forEach(t -> learner.learn(new double[] {100 * random.nextGaussian()}, 1)))
                .isInstanceOf(RefusedException.class)
                .hasMessageContainingAll("diverges", "--step", "--radius");
        assertThat(learner.predict(new double[] {1})).isFinite();
    }

    @Test
    void namedFeaturesMayComeInAnyOrderAndAppearLate() {
        Random random = new Random(16);
        Model forward = Specs.of("").newModel("k");
        Model backward = Specs.of("").newModel("k");
        for (int t = 0; t < 4000; t++) {
            double a = random.nextGaussian();
            double late = t > 2000 ? random.nextGaussian() : Double.NaN;
            String day = t > 2000 && random.nextInt(5) == 0 ? "holiday" : "work";
            double y = a + (t > 2000 ? 2 * late : 0) + (day.equals("holiday") ? 5 : 0) + 0.05 * random.nextGaussian();
            Features one = Features.builder()
                    .number("a", a)
                    .category("day", day)
                    .number("late", late)
                    .build();
            Features other = Features.builder()
                    .number("late", late)
                    .category("day", day)
                    .number("a", a)
                    .build();
            assertThat(forward.learn(Example.of(one), y).loss())
                    .isEqualTo(backward.learn(Example.of(other), y).loss());
        }
        Map<String, Double> weights = forward.weights().byName();
        assertThat(weights.get("late")).isCloseTo(2, within(0.05));
        assertThat(weights.get("day=holiday") - weights.get("day=work")).isCloseTo(5, within(0.1));
    }

    @Test
    void aColumnOfUniqueIdsCannotGrowTheSlotsWithoutEnd() {
        Random random = new Random(17);
        Model model = Specs.of("algorithm=d-ogd").newModel("k");
        int[] sizes = new int[2];
        for (int t = 0; t < 20_000; t++) {
            double x = random.nextGaussian();
            model.learn(
                    Example.of(Features.builder()
                            .number("x", x)
                            .category("order", "order-" + t + "x".repeat(500))
                            .build()),
                    2 * x);
            if (t % 10_000 == 9_999) {
                sizes[t / 10_000] = model.toBytes(null).length;
            }
        }
        assertThat(sizes[1]).isCloseTo(sizes[0], within(50)).isLessThan(150_000);
        assertThat(model.metrics().recentMae()).isLessThan(0.2);
    }

    @Test
    void textInAFeatureThatWasANumberIsRefusedByName() {
        Model model = Specs.of("").newModel("k");
        model.learn(Example.of(Features.builder().number("temp", 1).build()), 1);
        assertThatThrownBy(() -> model.learn(
                        Example.of(Features.builder().category("temp", "warm").build()), 1))
                .isInstanceOf(RefusedException.class)
                .hasMessageContainingAll("temp", "warm");
    }

    @Test
    void theWeightsInTheUsersUnitsGiveThePrediction() {
        Random random = new Random(18);
        Model model = Specs.of("").newModel("k");
        List<Double> labels = new ArrayList<>();
        for (int t = 0; t < 500; t++) {
            double x = 20 + 5 * random.nextGaussian();
            labels.add(0, 300 + 4 * x + 10 * Math.sin(t / 9.0));
            model.learn(Specs.example(x), labels.get(0));
        }
        Weights weights = model.weights();
        double lags = ofLags(weights, labels);
        assertThat(weights.intercept() + 22 * weights.byName().get("x[0]") + lags)
                .isCloseTo(model.predict(Specs.example(22)).prediction(), within(1e-6));
    }

    @Test
    void aClassifiersWeightsGiveItsMargin() {
        Random random = new Random(21);
        Model model = Specs.of("task=classification").newModel("k");
        List<Double> labels = new ArrayList<>();
        for (int t = 0; t < 500; t++) {
            double x = 20 + 5 * random.nextGaussian();
            labels.add(0, x + 3 * random.nextGaussian() > 21 ? 1.0 : -1.0);
            model.learn(Specs.example(x), labels.get(0));
        }
        Weights weights = model.weights();
        for (double x : new double[] {8, 22, 35}) {
            assertThat(weights.intercept() + x * weights.byName().get("x[0]") + ofLags(weights, labels))
                    .isCloseTo(model.predict(Specs.example(x)).prediction(), within(1e-6));
        }
    }

    private static double ofLags(Weights weights, List<Double> latestFirst) {
        return weights.byLag().entrySet().stream()
                .mapToDouble(lag -> lag.getValue() * latestFirst.get(lag.getKey() - 1))
                .sum();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.9})
    void autoServesQuantileLoss(double level) {
        Random random = new Random(19);
        Learner learner = Specs.of("loss=quantile:" + level).newLearner("k");
        int below = 0;
        for (int t = 0; t < 10_000; t++) {
            double x = random.nextGaussian();
            double y = 100 + 20 * x + 5 * random.nextGaussian();
            below += y < learner.learn(new double[] {x}, y) ? 1 : 0;
        }
        assertThat(below / 10_000.0).isCloseTo(level, within(0.02));
    }

    @ParameterizedTest
    @ValueSource(strings = {"loss=poisson", "loss=poisson algorithm=d-ogd"})
    void learnsCounts(String settings) {
        Random random = new Random(20);
        Model model = Specs.of(settings).newModel("k");
        for (int t = 0; t < 4000; t++) {
            double x = random.nextDouble();
            model.learn(Specs.example(x), Math.rint(Math.exp(3 + 2 * x)));
        }
        assertThat(model.predict(Specs.example(0.5)).prediction()).isCloseTo(Math.exp(4), withinPercentage(3));
    }
}
