package io.otol.core;

import static io.otol.core.ForecastShapesTest.weekly;
import static io.otol.core.Series.DAY;
import static io.otol.core.Series.HOUR;
import static io.otol.core.Series.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.otol.core.internal.monitor.PlanMonitor;
import io.otol.core.part.Holidays;
import io.otol.core.part.RefusedException;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plans and holidays. */
class KnownFutureTest {
    /** One that moves through the year, and one that does not. */
    private static final Holidays HOLIDAYS = date -> date.getDayOfYear() == 80 + date.getYear() * 11 % 30
            ? "spring"
            : date.getDayOfYear() == 200 ? "summer" : null;

    private final Random random = new Random(3);

    private static Example day(int t, double feature) {
        return Example.of(Features.builder().number("f", feature).build()).withTime(START + t * DAY);
    }

    private Model trained(String settings, int count, IntToDoubleFunction feature, IntToDoubleFunction mean) {
        Model model = Specs.of(settings).newModel("k");
        for (int t = 0; t < count; t++) {
            model.learn(day(t, feature.applyAsDouble(t)), mean.applyAsDouble(t) * (1 + 0.04 * random.nextGaussian()));
        }
        return model;
    }

    private static List<Example> plans(int from, int count, IntToDoubleFunction feature) {
        return IntStream.range(from, from + count)
                .mapToObj(t -> day(t, feature.applyAsDouble(t)))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.1, 1.5, 3})
    void aFlagThatMultipliesDragsNeitherTheLevelNorTheWeek(double factor) {
        IntToDoubleFunction flag = t -> t * t % 23 < 3 || (t >= 290 && t < 300) ? 1 : 0;
        IntToDoubleFunction mean = t -> weekly(t) * (flag.applyAsDouble(t) == 1 ? factor : 1);

        List<Outlook> forecast = trained("quantiles=0.5", 300, flag, mean).forecast(28, plans(300, 28, flag));

        assertThat(forecast).hasSize(28).allSatisfy(next -> {
            assertThat(next.planned()).isTrue();
            assertThat(next.prediction()).isCloseTo(mean.applyAsDouble(299 + next.step()), withinPercentage(6));
        });
    }

    @Test
    void aPriceCountsWhereItIsPlannedAndIsUsualElsewhere() {
        double[] prices = random.doubles(330, 1, 2).toArray();
        IntToDoubleFunction mean = t -> weekly(t) * Math.exp(1.5 - prices[t]);

        List<Outlook> forecast =
                trained("quantiles=0.5", 300, t -> prices[t], mean).forecast(21, plans(300, 14, t -> prices[t]));

        assertThat(ForecastShapesTest.error(forecast.subList(0, 14), 300, mean)).isLessThan(3);
        assertThat(forecast.subList(14, 21)).allSatisfy(next -> {
            assertThat(next.planned()).isFalse();
            assertThat(next.prediction()).isCloseTo(weekly(299 + next.step()), withinPercentage(25));
            assertThat(next.upper() - next.lower()).isGreaterThan(0.4 * next.prediction());
        });
    }

    @Test
    void daysOutOfStockDoNotLowerAForecastThatHasNoPlan() {
        IntToDoubleFunction inStock = t -> t >= 190 || t % 31 < 3 ? 0 : 1;
        Model model = trained("quantiles=0.1", 200, inStock, t -> weekly(t) * inStock.applyAsDouble(t));
        assertThat(model.forecast(14))
                .allSatisfy(next ->
                        assertThat(next.quantiles().get("0.1")).isGreaterThan(0.85 * weekly(199 + next.step())));
    }

    @Test
    void aPlanThatLeavesACategoryBlankIsNotClosed() {
        Model model = Specs.of("quantiles=0.5").newModel("k");
        for (int t = 0; t < 100; t++) {
            model.learn(status(t, t % 9 == 4 ? "closed" : "open"), t % 9 == 4 ? 0 : 100 + random.nextGaussian());
        }
        assertThat(model.forecast(3, List.of(status(100, "closed"), status(101, null), status(102, "late"))))
                .extracting(next -> Math.round(next.prediction() / 10))
                .containsExactly(0L, 10L, 10L);
    }

    private static Example status(int t, String status) {
        return Example.of(Features.builder()
                        .number("price", 1)
                        .category("status", status)
                        .build())
                .withTime(START + t * DAY);
    }

    @Test
    void aModelThatIsAskedToForecastOnlyLaterTakesPlansAndOneThatIsNoLongerKeepsItsHistory() {
        IntToDoubleFunction flag = t -> t * t % 23 < 7 ? 1 : 0;
        IntToDoubleFunction mean = t -> 100 + 80 * flag.applyAsDouble(t);
        Model later = Model.fromBytes(
                Specs.of("forecast=7"), "k", trained("", 200, flag, mean).toBytes(null), null);
        Model kept = trained("quantiles=0.5", 200, flag, mean);
        Model noLonger = Model.fromBytes(Specs.of(""), "k", kept.toBytes(null), null);
        Stream.of(later, kept, noLonger)
                .forEach(model -> model.learn(day(200, flag.applyAsDouble(200)), mean.applyAsDouble(200)));

        assertThat(ForecastShapesTest.error(later.forecast(14, plans(201, 14, flag)), 201, mean))
                .isLessThan(12);
        assertThat(noLonger.forecast(7).get(6).upper())
                .isEqualTo(kept.forecast(7).get(6).upper());
    }

    @Test
    void withoutAPlanADayIsClosedIfItUsuallyIs() {
        IntToDoubleFunction open = t -> t % 7 == 6 ? 0 : 1;
        IntToDoubleFunction mean = t -> weekly(t) * open.applyAsDouble(t);
        assertThat(ForecastShapesTest.error(
                        trained("quantiles=0.5", 200, open, mean).forecast(14), 200, mean))
                .isLessThan(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=ons", "algorithm=ons seasons=auto"})
    void aModelWhoseHistoryHasNoFeaturesTakesPlansToo(String settings) {
        IntToDoubleFunction flag = t -> t * t % 23 < 7 ? 1 : 0;
        IntToDoubleFunction mean = t -> 100 + 80 * flag.applyAsDouble(t);
        assertThat(ForecastShapesTest.error(
                        trained(settings, 600, flag, mean).forecast(7, plans(600, 7, flag)), 600, mean))
                .isLessThan(10);
    }

    @Test
    void aLaterPlanReplacesTheEarlierAndSurvivesBeingStored() {
        IntToDoubleFunction flag = t -> t * t % 23 < 7 ? 1 : 0;
        Model model = trained("forecast=7", 100, flag, t -> 100 + 80 * flag.applyAsDouble(t));
        Example rich = Example.of(Features.builder()
                        .number("f", 1)
                        .category("shop", "a")
                        .text("note", "big sale")
                        .build())
                .withTime(START + 101 * DAY + HOUR);

        assertThat(Stream.of(day(100, 1), day(100, 0), rich, day(102, 1), day(102, Double.NaN))
                        .map(model::plan))
                .containsOnly(true);
        assertThat(Stream.of(day(99, 1), day(103, Double.NaN)).map(model::plan)).containsOnly(false);

        Model restored = Model.fromBytes(model.spec(), "k", model.toBytes(null), null);
        assertThat(restored.toBytes(null)).isEqualTo(model.toBytes(null));
        assertThat(restored.forecast(3))
                .isEqualTo(model.forecast(3))
                .extracting(Outlook::planned)
                .containsExactly(true, true, false);
        assertThat(restored.forecast(2))
                .extracting(next -> Math.round(next.prediction() / 20))
                .containsExactly(5L, 9L);
    }

    @Test
    void plansAreBoundedAndGoWhenTheirTimeHasCome() {
        Model model = trained("forecast=7", 5, t -> 0, t -> 100);
        int bare = model.toBytes(null).length;

        assertThat(IntStream.range(5, 1005).filter(t -> model.plan(day(t, 1)))).hasSize(400);
        int full = model.toBytes(null).length;
        model.learn(day(6, 1), 100);

        assertThat(model.inner.monitors.get(PlanMonitor.class).byTime()).hasSize(398);
        assertThat(full - bare).isLessThan(400 * 25);
    }

    @Test
    void aPlanThatCannotBeUsedIsRefused() {
        Model model = trained("forecast=7", 5, t -> 0, t -> 100);
        assertThatThrownBy(() -> model.plan(Specs.example(1)))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("needs a time");
        assertThatThrownBy(() -> model.forecast(1, List.of(Series.at(START + 5 * DAY, 1))))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("named features");
        assertThatThrownBy(() -> Specs.of("").newModel("k").plan(day(1, 1)))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("forecast(steps)");
    }

    private static double holidayFactor(long time) {
        LocalDate date = LocalDate.ofEpochDay(time / DAY);
        return HOLIDAYS.nameOn(date) != null ? 0.3 : "spring".equals(HOLIDAYS.nameOn(date.plusDays(1))) ? 1.8 : 1;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 6})
    void aMovingHolidayAndItsEveAreLearned(int perDay) {
        LongToDoubleFunction mean =
                time -> weekly((int) ((time - START) / DAY)) * (1 + time % DAY / (double) DAY) * holidayFactor(time);
        int count = perDay * (int) (LocalDate.of(2028, 4, 1).toEpochDay() - START / DAY);
        Model model = ForecastShapesTest.trained(
                LearnerSpec.builder().holidays(HOLIDAYS),
                t -> START + t * DAY / perDay,
                count,
                t -> mean.applyAsDouble(START + t * DAY / perDay) * (1 + 0.03 * random.nextGaussian()));

        List<Outlook> forecast = model.forecast(14 * perDay);

        assertThat(forecast).anyMatch(next -> holidayFactor(next.time()) < 1).allSatisfy(next -> {
            assertThat(next.prediction()).isCloseTo(mean.applyAsDouble(next.time()), withinPercentage(12));
            assertThat(model.predict(Series.at(next.time())).prediction())
                    .isCloseTo(mean.applyAsDouble(next.time()), withinPercentage(40));
        });
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 6})
    void aWeekWithAHolidayIsLearnedTooByWhicheverEndItIsDated(int datedBy) {
        LongToDoubleFunction mean = time -> IntStream.range(0, 7)
                        .anyMatch(day ->
                                "spring".equals(HOLIDAYS.nameOn(LocalDate.ofEpochDay(time / DAY + day - datedBy))))
                ? 1500
                : 1000;
        Model model = ForecastShapesTest.trained(
                LearnerSpec.builder().holidays(HOLIDAYS),
                t -> START + t * 7L * DAY,
                208,
                t -> mean.applyAsDouble(START + t * 7L * DAY) + 20 * random.nextGaussian());

        assertThat(model.forecast(12))
                .anyMatch(next -> next.prediction() > 1300)
                .allSatisfy(next ->
                        assertThat(next.prediction()).isCloseTo(mean.applyAsDouble(next.time()), withinPercentage(10)));
    }
}
