package io.otol.core;

import static io.otol.core.Series.DAY;
import static io.otol.core.Series.HOUR;
import static io.otol.core.Series.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.Series.Row;
import java.io.IOException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A key's next steps: their times, their values and their intervals. */
class OutlookTest {
    private static final ZonedDateTime MONDAY = ZonedDateTime.of(2025, 1, 6, 0, 0, 0, 0, ZoneId.of("Europe/Berlin"));
    private static final int AHEAD = 100;

    private final Random random = new Random(3);

    static Stream<Named<long[]>> calendars() {
        Predicate<ZonedDateTime> weekday = time -> time.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) < 0;
        return Stream.of(
                calendar("seconds", 150, MONDAY::plusSeconds, any -> true),
                calendar("seven minutes", 150, i -> MONDAY.plusMinutes(7L * i), any -> true),
                calendar(
                        "hours over the change of clocks",
                        200,
                        i -> MONDAY.plusDays(76).plusHours(i),
                        any -> true),
                calendar("days over the change of clocks", 150, MONDAY::plusDays, any -> true),
                calendar("days of 24 hours", 400, i -> MONDAY.plus(Duration.ofDays(i)), any -> true),
                calendar("business days", 130, MONDAY::plusDays, weekday),
                calendar("opening hours", 140, MONDAY::plusHours, time -> time.getHour() >= 9 && time.getHour() < 17),
                calendar(
                        "short Saturdays",
                        400,
                        MONDAY::plusHours,
                        time -> time.getHour() / 8 == 1
                                && (weekday.test(time)
                                        || (time.getDayOfWeek() == DayOfWeek.SATURDAY && time.getHour() < 12))),
                calendar("weeks", 110, MONDAY::plusWeeks, any -> true),
                calendar("four weeks", 110, i -> MONDAY.plusWeeks(4L * i), any -> true),
                calendar("months", 103, MONDAY::plusMonths, any -> true),
                calendar("month ends", 114, i -> MONDAY.withDayOfMonth(31).plusMonths(i), any -> true),
                calendar("the 30th", 114, i -> MONDAY.withDayOfMonth(30).plusMonths(i), any -> true),
                calendar("quarters", 110, i -> MONDAY.plusMonths(3L * i), any -> true),
                calendar("years", 110, MONDAY::plusYears, any -> true));
    }

    private static Named<long[]> calendar(
            String name, int count, IntFunction<ZonedDateTime> nth, Predicate<ZonedDateTime> open) {
        return Named.of(
                name,
                IntStream.iterate(0, i -> i + 1)
                        .mapToObj(nth)
                        .filter(open)
                        .limit(count)
                        .mapToLong(time -> time.toInstant().toEpochMilli())
                        .toArray());
    }

    @ParameterizedTest
    @MethodSource("calendars")
    void itsTimesFollowTheKeysCalendar(long[] times) {
        int known = times.length - AHEAD;
        Model model = Series.trained(
                "zone=Europe/Berlin", Series.noisy(LongStream.of(times).limit(known), time -> 9));
        List<Outlook> outlooks = model.forecast(AHEAD);
        assertThat(outlooks.stream().map(Outlook::time))
                .containsExactlyElementsOf(
                        LongStream.of(times).skip(known).boxed().toList());
        assertThat(outlooks)
                .allMatch(next -> next.from() == times[known - 1]
                        && outlooks.get(next.step() - 1).equals(next));
    }

    @Test
    void missingEventsAreNotTakenForClosedHours() {
        Model model = Series.trained(
                "", Series.noisy(Series.every(HOUR, 24 * 20).filter(time -> random.nextInt(3) > 0), Series::load));
        assertThat(model.forecast(168)).allMatch(next -> next.time() == next.from() + next.step() * HOUR);
    }

    @Test
    void aKeyFollowsAChangeOfItsStep() {
        LongStream times = LongStream.concat(
                Series.every(HOUR, 240), Series.every(HOUR / 4, 96).map(time -> time + 10 * DAY));
        assertThat(Series.trained("", Series.noisy(times, Series::load)).forecast(96))
                .allMatch(next -> next.time() == next.from() + next.step() * HOUR / 4)
                .allMatch(next -> Math.abs(next.prediction() - Series.load(next.time())) < 12);
    }

    @Test
    void itIsEmptyWithoutAStepHasALimitAndChangesNothing() {
        Model model = Specs.of("").newModel("k");
        model.learn(Specs.example(), 1);
        assertThat(model.forecast(3)).isEmpty();
        model.learn(Series.at(START), 1);
        model.learn(Series.at(START), 2);
        assertThat(model.forecast(3)).isEmpty();
        model.learn(Series.at(START + DAY), 3);

        byte[] before = model.toBytes(null);
        assertThat(model.forecast(Outlook.MOST_STEPS))
                .hasSize(Outlook.MOST_STEPS)
                .allMatch(next -> Double.isFinite(next.upper()))
                .startsWith(model.forecast(1, new Workspace()).get(0));
        assertThat(model.toBytes(null)).isEqualTo(before);
        assertThatIllegalArgumentException().isThrownBy(() -> model.forecast(Outlook.MOST_STEPS + 1));
        assertThatIllegalArgumentException().isThrownBy(() -> model.forecast(0));
    }

    @Test
    void aTrendWithASeasonGoesOnAndBeatsLastYear() {
        List<Row> rows = IntStream.range(0, 114)
                .mapToObj(i -> new Row(
                        Series.at(MONDAY.plusMonths(i).toInstant().toEpochMilli()),
                        (100 + 2 * i) * (i % 12 == 11 ? 1.5 : 1) + 2 * random.nextGaussian()))
                .toList();
        List<Outlook> outlooks =
                Series.trained("zone=Europe/Berlin", rows.subList(0, 96)).forecast(18);
        double error = 0;
        double naive = 0;
        for (int step = 0; step < 18; step++) {
            error += Math.abs(
                    outlooks.get(step).prediction() - rows.get(96 + step).label());
            naive += Math.abs(
                    rows.get(84 + step % 12).label() - rows.get(96 + step).label());
        }
        assertThat(error).isLessThan(0.25 * naive);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "seasons=none", "algorithm=d-ogd", "algorithm=d-ogd seasons=auto"})
    void intervalsWidenWithAWalkAndCoverIt(String settings) {
        Model model = Specs.of(settings).newModel("k");
        double[] walk = new double[3000];
        int covered = 0;
        int asked = 0;
        for (int t = 1; t < walk.length; t++) {
            walk[t] = walk[t - 1] + random.nextGaussian();
        }
        for (int t = 0; t < walk.length - 30; t++) {
            model.learn(Series.at(START + t * HOUR), walk[t]);
            if (t > 500 && t % 10 == 0) {
                Outlook far = model.forecast(30).get(29);
                asked++;
                covered += walk[t + 30] >= far.lower() && walk[t + 30] <= far.upper() ? 1 : 0;
            }
        }
        assertThat((double) covered / asked).isBetween(0.8, 0.97);
        // A new model's width also follows the hour, so a few steps at one hour stand for it.

        assertThat(model.forecast(300).stream()
                        .filter(next ->
                                !settings.isEmpty() || List.of(24, 96, 288).contains(next.step()))
                        .map(next -> (float) (next.upper() - next.lower())))
                .isSorted();
    }

    @Test
    void anEventWithALaterTimeGetsWhatTheForecastOfTheStagesSays() {
        Model model = Series.trained("", Series.hourly(30));
        Model stored = Series.withoutHistory(model);
        assertThat(model.forecast(200))
                .allSatisfy(next -> assertThat(next.prediction()).isCloseTo(Series.load(next.time()), within(4.0)));
        assertThat(stored.forecast(200)).hasSize(200).allSatisfy(next -> {
            Forecast forecast = model.predict(Series.at(next.time()));
            assertThat(forecast.prediction())
                    .isEqualTo(next.prediction())
                    .isCloseTo(Series.load(next.time()), within(4.0));
            assertThat(forecast.upper()).isEqualTo(next.upper()).isLessThan(next.prediction() + 8);
        });
    }

    @Test
    void aKeyThatSendsEveryFewSecondsSeesHoursAhead() {
        Model model = Series.trained("", Series.noisy(Series.every(10_000, 8640 * 4), Series::load));
        long later = START + 4 * DAY + 6 * HOUR;
        assertThat(model.predict(Series.at(later)).prediction()).isCloseTo(Series.load(later), within(3.0));
    }

    @Test
    void aQuantileStaysOneFarAhead() {
        Model model = Series.trained("loss=quantile:0.9", Series.hourly(60));
        double above = model.forecast(96).stream()
                .mapToDouble(next -> next.prediction() - Series.load(next.time()))
                .average()
                .orElseThrow();
        assertThat(above).isCloseTo(2 * 1.28, within(1.0));
    }

    @Test
    void aModelOfFormatOneGainsSeasonsAndForecastsOnceItHasTimes() throws IOException {
        var golden = GoldensTest.stored()
                .map(Named::getPayload)
                .filter(any -> GoldensTest.spec(any).usesTime())
                .findFirst()
                .orElseThrow();
        Model stored = Model.fromBytes(
                GoldensTest.spec(golden), "k", golden.get("state").binaryValue(), null);

        assertThat(stored.forecast(5)).isEmpty();

        double[] week = {0, 0, 0, 0, 0, 4, 4};
        IntStream.range(0, 70)
                .forEach(day -> stored.learn(Specs.example(0, 20, 0.5).withTime((20_000L + day) * DAY), week[day % 7]));
        assertThat(stored.forecast(7).stream().mapToDouble(Outlook::prediction).toArray())
                .containsExactly(week, within(0.5));
    }
}
