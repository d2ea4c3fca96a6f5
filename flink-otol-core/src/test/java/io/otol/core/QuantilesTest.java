package io.otol.core;

import static io.otol.core.ForecastShapesTest.trained;
import static io.otol.core.Series.DAY;
import static io.otol.core.Series.HOUR;
import static io.otol.core.Series.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.part.RefusedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Quantiles, the interval's width, sums and bounds. */
class QuantilesTest {
    private final Random random = new Random(4);

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd", "loss=poisson", "loss=quantile:0.8"})
    void eachQuantileOfASkewedLabelHasItsShareBelowIt(String settings) {
        Model model = Specs.of(settings + " quantiles=.9,0.10,0.5").newModel("k");
        Map<String, Double> below = new HashMap<>();
        for (int t = 0; t < 2000; t++) {
            double label = 20 * Math.exp(0.8 * random.nextGaussian());
            Map<String, Double> quantiles = model.learn(Specs.example(random.nextDouble()), label)
                    .forecast()
                    .quantiles();
            assertThat(List.copyOf(quantiles.values())).isSorted();
            if (t >= 500) {
                quantiles.forEach((level, value) -> below.merge(level, label < value ? 1 / 1500.0 : 0, Double::sum));
            }
        }
        assertThat(below)
                .containsOnlyKeys("0.10", "0.5", ".9")
                .allSatisfy((level, share) -> assertThat(share).isCloseTo(Double.parseDouble(level), within(0.03)));
    }

    @Test
    void aForecastOfASkewedLabelHasItsMeanAndItsQuantiles() {
        List<Outlook> draws = IntStream.range(0, 10)
                .mapToObj(any -> trained(
                                Specs.builder("quantiles=0.1,0.5,0.9"),
                                t -> START + t * DAY,
                                300,
                                t -> 20 * Math.exp(0.6 * random.nextGaussian()))
                        .forecast(7)
                        .get(6))
                .toList();

        assertThat(mean(draws, Outlook::prediction)).isCloseTo(24, within(1.5));
        Map.of("0.1", 9.3, "0.5", 20.0, "0.9", 43.2)
                .forEach((level, truth) -> assertThat(
                                mean(draws, next -> next.quantiles().get(level)))
                        .isCloseTo(truth, within(0.15 * truth)));
    }

    private static <T> double mean(List<T> draws, ToDoubleFunction<T> figure) {
        return draws.stream().mapToDouble(figure).average().orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd"})
    void whereASeriesIsMostlyZeroSoAreItsQuantiles(String settings) {
        Model model = trained(
                Specs.builder(settings + " quantiles=0.5,0.95"),
                t -> START + t * DAY,
                400,
                t -> random.nextInt(5) == 0 ? 8 + random.nextInt(5) : 0);
        List<Outlook> forecast = model.forecast(30);

        assertThat(List.of(
                        forecast.get(3).quantiles(),
                        model.predict(Series.at(START + 400 * DAY)).quantiles()))
                .allSatisfy(quantiles -> {
                    assertThat(quantiles.get("0.5")).isZero();
                    assertThat(quantiles.get("0.95")).isBetween(8.0, 17.0);
                });
        Outlook.Sum month = forecast.get(29).sum();
        assertThat(month.quantiles().get("0.95"))
                .isGreaterThan(month.quantiles().get("0.5"));
    }

    @Test
    void butNotThoseOfItsSumOverAMonth() {
        List<Outlook.Sum> months = IntStream.range(0, 30)
                .mapToObj(any -> trained(
                                Specs.builder("quantiles=0.5,0.95"),
                                t -> START + t * DAY,
                                400,
                                t -> random.nextInt(5) == 0 ? 10 : 0)
                        .forecast(30)
                        .get(29)
                        .sum())
                .toList();
        assertThat(mean(months, month -> month.quantiles().get("0.5")))
                .as("the truth is 60")
                .isBetween(50.0, 70.0);
        assertThat(mean(months, month -> month.quantiles().get("0.95")))
                .as("the truth is 100")
                .isBetween(85.0, 125.0);
    }

    @Test
    void theIntervalHoldsAgainAfterALongIdleStretch() {
        Model model = Specs.of("").newModel("k");
        double held = 0;
        double width = 0;
        for (int t = 0; t < 9000; t++) {
            Outcome outcome =
                    model.learn(Series.at(START + t * HOUR), t < 500 || t >= 8000 ? 50 + random.nextGaussian() : 50);
            held += t >= 8500 && outcome.hit() ? 1 / 500.0 : 0;
            width +=
                    t >= 8500 ? (outcome.forecast().upper() - outcome.forecast().lower()) / 500 : 0;
        }
        assertThat(held).isBetween(0.85, 0.95);
        assertThat(width).as("the truth is 3.3").isLessThan(4.5);
    }

    @ParameterizedTest
    @CsvSource({"20, 1000, 2, 50", "100, 100, 1, 10"})
    void theIntervalHoldsByDayAndByNight(double night, double day, double nightNoise, double dayNoise) {
        Model model = Specs.of("").newModel("k");
        double[] held = new double[2];
        for (int t = 0; t < 1344; t++) {
            int isDay = t % 24 / 12;
            double label =
                    isDay == 1 ? day + dayNoise * random.nextGaussian() : night + nightNoise * random.nextGaussian();
            held[isDay] += model.learn(Series.at(START + t * HOUR), label).hit() && t >= 672 ? 1 / 336.0 : 0;
        }
        assertThat(Arrays.stream(held)).allSatisfy(share -> assertThat(share).isBetween(0.85, 0.95));
        List<Outlook> forecast = model.forecast(24);
        assertThat(forecast.get(18).upper() - forecast.get(18).lower())
                .isGreaterThan(3 * (forecast.get(6).upper() - forecast.get(6).lower()));
    }

    @Test
    void theIntervalFollowsTheLevelWithoutATime() {
        Model model = Specs.of("trees=off").newModel("k");
        double[] held = new double[2];
        for (int t = 0; t < 3000; t++) {
            int isLarge = random.nextInt(2);
            boolean hit = model.learn(Specs.example(isLarge), (50 + 450 * isLarge) * (1 + 0.1 * random.nextGaussian()))
                    .hit();
            held[isLarge] += t < 1000 ? 0 : (hit ? 0.1 : -0.9) / 1000;
        }
        assertThat(Arrays.stream(held)).allSatisfy(excess -> assertThat(excess).isCloseTo(0, within(0.05)));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void independentErrorsPartlyCancelInASum(int seed) {
        Random noise = new Random(seed);
        List<Outlook> forecast = trained(
                        Specs.builder("quantiles=0.5,0.9"),
                        t -> START + t * DAY,
                        1500,
                        t -> 50 + 10 * noise.nextGaussian())
                .forecast(16);
        Outlook.Sum sum = forecast.get(15).sum();

        assertThat(sum.prediction())
                .isCloseTo(forecast.stream().mapToDouble(Outlook::prediction).sum(), within(1e-9));
        assertThat(sum.quantiles().get("0.9") - sum.quantiles().get("0.5"))
                .as("the truth is 51")
                .isBetween(40.0, 72.0);
        assertThat(forecast.get(0).sum().quantiles()).isEqualTo(forecast.get(0).quantiles());
    }

    @Test
    void underAQuantileLossASumPredictsItsOwnQuantile() {
        Outlook.Sum sum = trained(
                        Specs.builder("loss=quantile:0.95 quantiles=0.95"),
                        t -> START + t * DAY,
                        300,
                        t -> 50 + 10 * random.nextGaussian())
                .forecast(16)
                .get(15)
                .sum();
        assertThat(sum.prediction())
                .as("the truth is 866, and the days' own add up to 1,063")
                .isCloseTo(sum.quantiles().get("0.95"), within(1e-6))
                .isBetween(820.0, 930.0);
    }

    @Test
    void countsKeepWholeQuantilesUnderAPromotionAndFractionsNeverCross() {
        Model counts = Specs.of("quantiles=0.8,0.95").newModel("k");
        Model fractions =
                Specs.of("algorithm=ogd quantiles=0.5,0.6,0.7,0.8,0.9").newModel("k");
        for (int t = 0; t < 400; t++) {
            Example example = Series.at(START + t * DAY, t % 5 == 4 ? 1 : 0);
            counts.learn(example, random.nextInt(2) * (1 + random.nextInt(2 + t % 5 / 4 * 8)));
            assertThat(List.copyOf(fractions
                            .learn(example, random.nextInt(2) * Math.pow(random.nextDouble(), 4))
                            .forecast()
                            .quantiles()
                            .values()))
                    .isSorted();
        }
        assertThat(counts.forecast(5))
                .flatMap(next -> next.quantiles().values())
                .allMatch(value -> value == Math.rint(value));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd"})
    void thoseOfAWalkAddUp(String settings) {
        double[] level = {1000};
        Outlook.Sum sum = trained(
                        Specs.builder(settings + " quantiles=0.5,0.9"),
                        t -> START + t * DAY,
                        700,
                        t -> level[0] += random.nextGaussian())
                .forecast(16)
                .get(15)
                .sum();
        assertThat(sum.quantiles().get("0.9") - sum.quantiles().get("0.5"))
                .as("the truth is 50, and 15 if errors were independent")
                .isBetween(35.0, 75.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd", "loss=poisson"})
    void nothingLeavesTheBounds(String settings) {
        Model model = Specs.of(settings + " bounds=0:100 quantiles=0.01,0.99").newModel("k");
        List<Double> said = new ArrayList<>();
        for (int t = 0; t < 130; t++) {
            Forecast made = model.learn(
                            Series.at(START + t * 7L * DAY, t), Math.min(100, 40 + t / 2.0 + random.nextGaussian()))
                    .forecast();
            said.addAll(
                    t == 0
                            ? List.of()
                            : List.of(
                                    made.prediction(),
                                    made.lower(),
                                    made.upper(),
                                    made.quantiles().get("0.99")));
        }
        model.forecast(26)
                .forEach(next -> said.addAll(List.of(
                        next.prediction(),
                        next.upper(),
                        next.quantiles().get("0.99"),
                        next.sum().upper() / next.step())));
        assertThat(said)
                .allSatisfy(value -> assertThat(value).isBetween(0.0, 100.0))
                .contains(100.0);

        byte[] before = model.toBytes(null);
        Example next = Series.at(START + 130 * 7L * DAY, 130);
        assertThatThrownBy(() -> model.learn(next, 100.5))
                .isInstanceOf(RefusedException.class)
                .hasMessage("the label 100.5 is outside --bounds 0:100");
        assertThatThrownBy(() -> model.predict(next).loss(101)).isInstanceOf(RefusedException.class);
        assertThat(model.toBytes(null)).isEqualTo(before);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "quantiles=0 | above 0 and below 1", "quantiles=90 | such as 0.1,0.5,0.9",
                        "quantiles=0.1,,0.9 | not a level", "quantiles=0.5,0.50 | twice",
                "bounds=5:1 | LOW below HIGH", "bounds=: | such as 0:100", "bounds=0-100 | such as 0:100",
                        "bounds=a:1 | such as 0:100",
                "quantiles=0.5 task=classification | are classes", "bounds=0:1 task=multiclass | are classes",
                        "holidays=US | Builder.holidays"
            })
    void aWrongSettingSaysWhatIsAccepted(String settings, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Specs.of(settings))
                .withMessageContaining(message);
    }

    @Test
    void theBuilderSpellsWhatTheCommandLineDoes() {
        LearnerSpec spec = LearnerSpec.builder()
                .quantiles(0.9, 0.0001)
                .bounds(0, Double.POSITIVE_INFINITY)
                .forecast(7)
                .build();
        assertThat(spec.settings()).isEqualTo(Map.of("quantiles", "0.0001,0.9", "bounds", "0:", "forecast", "7"));
        assertThat(spec.isBuiltIn()).isTrue();
    }

    @Test
    void aStoredModelGainsQuantilesAndKeepsItsPredictionsAndAStoredForecastItsQuantiles() {
        Model model = Series.trained("", Series.hourly(3));
        Model asked = Model.fromBytes(Specs.of("quantiles=0.1,0.9"), "k", model.toBytes(null), null);
        Example next = Series.at(START + 72 * HOUR);
        Forecast made = asked.predict(next);

        assertThat(made.prediction()).isEqualTo(model.predict(next).prediction());
        assertThat(Forecast.fromBytes(asked.spec(), made.toBytes()).upper()).isEqualTo(made.upper());
        assertThat(made.quantiles().get("0.9")).isBetween(made.prediction() + 1, made.upper());
        assertThat(Forecast.fromBytes(asked.spec(), made.toBytes()).quantiles()).isEqualTo(made.quantiles());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd", "bounds=0:"})
    void theIntervalsEndsAreTheQuantilesOfItsCoverage(String settings) {
        Model model = Specs.of("quantiles=0.1,0.9 coverage=0.8 " + settings).newModel("k");
        Random random = new Random(1);
        for (int t = 0; t < 1500; t++) {
            Forecast made = model.learn(Series.at(START + t * HOUR), Math.exp(random.nextGaussian() / 2))
                    .forecast();
            if (t > 200
                    && made.prediction() > made.quantiles().get("0.1")
                    && made.prediction() < made.quantiles().get("0.9")) {
                assertThat(made.lower()).isEqualTo(made.quantiles().get("0.1"));
                assertThat(made.upper()).isEqualTo(made.quantiles().get("0.9"));
            }
        }
        Outlook next = model.forecast(1).get(0);

        assertThat(next.upper()).isCloseTo(next.quantiles().get("0.9"), within(1e-9));
        assertThat(model.metrics().coverage()).isBetween(0.77, 0.83);
    }
}
