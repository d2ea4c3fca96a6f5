package io.otol.core;

import static io.otol.core.Series.DAY;
import static io.otol.core.Series.HOUR;
import static io.otol.core.Series.START;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ordinary shapes, each on several draws of the noise. The limits are on the mean distance from the true mean. */
class ForecastShapesTest {
    private static final double[] WEEK = {1, 0.95, 0.95, 1, 1.15, 1.35, 0.6};

    private static long daily(int t) {
        return START + t * DAY;
    }

    private static long monthly(int t) {
        return LocalDate.of(2015, 1, 1).plusMonths(t).toEpochDay() * DAY;
    }

    static double weekly(int day) {
        return 100 * WEEK[day % 7];
    }

    static Model trained(LearnerSpec.Builder spec, IntToLongFunction time, int count, IntToDoubleFunction label) {
        Model model = spec.build().newModel("k");
        for (int t = 0; t < count; t++) {
            model.learn(Series.at(time.applyAsLong(t)), label.applyAsDouble(t));
        }
        return model;
    }

    private static double error(
            String settings,
            IntToLongFunction time,
            int count,
            int steps,
            double noise,
            IntToDoubleFunction mean,
            IntToDoubleFunction oddity) {
        double worst = 0;
        for (int seed = 0; seed < 3; seed++) {
            Random random = new Random(seed);
            Model model = trained(
                    Specs.builder(settings),
                    time,
                    count,
                    t -> mean.applyAsDouble(t) + oddity.applyAsDouble(t) + noise * random.nextGaussian());
            worst = Math.max(worst, error(model.forecast(steps), count, mean));
        }
        return worst;
    }

    static double error(List<Outlook> forecast, int count, IntToDoubleFunction mean) {
        return forecast.stream()
                .mapToDouble(next -> Math.abs(next.prediction() - mean.applyAsDouble(count - 1 + next.step())))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @CsvSource({
        "'', 1, 200, 200",
        "quantiles=0.5, 1, 200, 203",
        "quantiles=0.5, 1, -55, 201",
        "quantiles=0.5, 3, 0, 200",
        "quantiles=0.5, 0.4, 0, 202",
        "loss=absolute, 1, 200, 200"
    })
    void fiveDaysAtANewLevelStay(String settings, double factor, double added, int count) {
        IntToDoubleFunction mean = t -> t < count - 5 ? weekly(t) : factor * weekly(t) + added;
        assertThat(error(settings, ForecastShapesTest::daily, count, 28, 3, mean, t -> 0))
                .isLessThan(0.15 * Math.abs(100 * factor + added - 100));
    }

    @ParameterizedTest
    @CsvSource({
        "'', 400, 1",
        "quantiles=0.5, 400, 1",
        "quantiles=0.5, -90, 1",
        "quantiles=0.5, 1e6, 2",
        "loss=huber, 400, 1"
    })
    void aSpikeAtTheEndDoesNot(String settings, double spike, int length) {
        assertThat(error(
                        settings,
                        ForecastShapesTest::daily,
                        200,
                        28,
                        5,
                        ForecastShapesTest::weekly,
                        t -> t >= 200 - length ? spike : 0))
                .isLessThan(3);
    }

    @ParameterizedTest
    @CsvSource({"60, 0.2", "40, 0.5", "30, 0.3"})
    void norDoesAHalfFinishedMonth(int count, double share) {
        IntToDoubleFunction mean = t -> (1000 + 10 * t) * (1 + 0.2 * Math.sin(Math.PI * t / 6));
        assertThat(error(
                        "",
                        ForecastShapesTest::monthly,
                        count,
                        12,
                        20,
                        mean,
                        t -> t == count - 1 ? (share - 1) * mean.applyAsDouble(t) : 0))
                .isLessThan(80);
    }

    @ParameterizedTest
    @CsvSource({
        "'', 200, 2",
        "quantiles=0.5, 200, 2",
        "quantiles=0.5, 900, -2",
        "quantiles=0.5, -300, 2",
        "quantiles=0.5, 1e12, 2"
    })
    void aSteadyTrendGoesOn(String settings, double start, double slope) {
        assertThat(error(settings, ForecastShapesTest::daily, 180, 90, 4, t -> start + slope * t, t -> 0))
                .isLessThan(6);
    }

    @Test
    void seasonsGrowWithTheLevel() {
        assertThat(error(
                        "",
                        ForecastShapesTest::monthly,
                        96,
                        24,
                        4,
                        t -> 100 * Math.pow(1.015, t) * (1 + 0.3 * Math.sin(Math.PI * t / 6)),
                        t -> 0))
                .isLessThan(18);
    }

    @ParameterizedTest
    @CsvSource({
        "'', 100, 600, 20",
        "quantiles=0.5, 100, 3000, 50",
        "quantiles=0.5, 1000, 1500, 37.4",
        "quantiles=0.5, 1000, 2500, 300",
        "quantiles=0.5, 3600000, 500, 5"
    })
    void aCycleShorterThanADayIsFound(String settings, long step, int count, double period) {
        assertThat(error(
                        settings,
                        t -> START + t * step,
                        count,
                        100,
                        0.2,
                        t -> 10 + 5 * Math.sin(2 * Math.PI * t / period),
                        t -> 0))
                .isLessThan(0.6);
    }

    @Test
    void aJobEveryHourIsFoundBesideTheDay() {
        IntToDoubleFunction mean = t -> 20 + 10 * Math.sin(2 * Math.PI * t / 1440) + (t % 60 < 3 ? 50 : 0);
        assertThat(error("quantiles=0.5", t -> START + t * HOUR / 60, 4320, 120, 1, mean, t -> 0))
                .isLessThan(1.5);
    }

    @Test
    void theMorningIsKnownThoughTheHistoryIsAllNight() {
        IntToDoubleFunction mean = t -> t % 288 < 144 ? 20 : 200;
        int count = 288 * 9 + 135;
        Random random = new Random(1);
        Model model = trained(
                Specs.builder(""),
                t -> START + t * HOUR / 12,
                count,
                t -> mean.applyAsDouble(t) + 2 * random.nextGaussian());
        assertThat(error(model.forecast(100), count, mean))
                .isLessThan(Math.min(18, 2 + error(Series.withoutHistory(model).forecast(100), count, mean)));
    }

    @Test
    void aDateThatStandsOutEveryYearIsLearned() {
        IntToDoubleFunction mean = t -> {
            LocalDate date = LocalDate.ofEpochDay(daily(t) / DAY);
            int day = date.getMonthValue() == 12 ? date.getDayOfMonth() : 0;
            return weekly(t) * (day == 25 ? 0.2 : day >= 22 && day < 25 ? 3 : 1);
        };
        assertThat(error("quantiles=0.5", ForecastShapesTest::daily, 2 * 365 + 283, 21, 5, mean, t -> 0))
                .isLessThan(8);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.25, 1})
    void aWeekdayThatNeverSellsGetsZero(double chanceOfASale) {
        Random random = new Random(2);
        Model model = trained(
                Specs.builder("quantiles=0.9"),
                ForecastShapesTest::daily,
                364,
                t -> t % 7 != 5 && random.nextDouble() < chanceOfASale ? 1 + random.nextInt(40) : 0);

        assertThat(model.forecast(14))
                .allSatisfy(next -> assertThat(List.of(
                                next.prediction(),
                                next.upper(),
                                next.quantiles().get("0.9")))
                        .allMatch(value -> next.step() % 7 == 6 ? value == 0 : value > 1));
    }

    @Test
    void theFirstStepsAreTheSameHoweverManyAreAskedFor() {
        Model model = Series.trained("quantiles=0.2,0.8", Series.hourly(20));
        assertThat(model.forecast(200)).startsWith(model.forecast(5).toArray(Outlook[]::new));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "loss=poisson", "loss=quantile:0.9", "algorithm=d-ogd"})
    void anySeriesGetsFiniteQuantilesInOrder(String settings) {
        Random random = new Random(settings.length());
        List<IntToDoubleFunction> kinds = List.of(
                t -> 0,
                t -> 7,
                t -> t % 2,
                t -> t,
                t -> t == 9 ? 1e9 : 1,
                t -> t < 20 ? 0 : 5,
                t -> t < 20 ? 5 : 0,
                t -> random.nextInt(15) == 0 ? 3 : 0,
                t -> Math.exp(6 * random.nextGaussian()),
                t -> 1e-30 * random.nextDouble(),
                t -> 1e29 * random.nextDouble(),
                t -> Math.pow(1.3, t),
                t -> Math.pow(10, random.nextInt(58) - 29),
                t -> t < 45 ? 1e-29 : 1e29 * (t % 2));
        for (IntToDoubleFunction kind : kinds) {
            long step = List.of(1000L, HOUR, DAY, 7 * DAY).get(random.nextInt(4));
            LearnerSpec.Builder spec = Specs.builder(settings + " quantiles=0.01,0.5,0.51,0.99 forecast=40");
            Model model = (settings.contains("algorithm")
                            ? spec
                            : spec.holidays(date -> date.getDayOfMonth() == 9 ? "ninth" : null))
                    .build()
                    .newModel("k");
            long time = START;
            for (int t = 0; t < 90; t++) {
                time += step * (random.nextInt(10) == 0 ? 1 + random.nextInt(9) : 1);
                model.learn(Series.at(time, random.nextInt(2)), kind.applyAsDouble(t));
                if (t == 8 || t == 21 || t == 89) {
                    assertThat(model.forecast(40, List.of(Series.at(time + step, 1e20))))
                            .hasSize(40)
                            .allSatisfy(ForecastShapesTest::isSound);
                }
            }
        }
    }

    private static void isSound(Outlook next) {
        for (Outlook.Sum said :
                List.of(new Outlook.Sum(next.prediction(), next.lower(), next.upper(), next.quantiles()), next.sum())) {
            assertThat(List.of(said.lower(), said.prediction(), said.upper()))
                    .allMatch(Double::isFinite)
                    .isSorted();
            assertThat(List.copyOf(said.quantiles().values()))
                    .hasSize(4)
                    .allMatch(Double::isFinite)
                    .isSorted();
        }
    }
}
