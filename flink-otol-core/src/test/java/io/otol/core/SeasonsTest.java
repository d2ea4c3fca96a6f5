package io.otol.core;

import static io.otol.core.Series.DAY;
import static io.otol.core.Series.HOUR;
import static io.otol.core.Series.NOISE;
import static io.otol.core.Series.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.otol.core.Series.Row;
import io.otol.core.part.RefusedException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seasons follow the clock, whatever the events do. */
class SeasonsTest {
    private static final double NEAR_NOISE = 1.3 * NOISE;

    private final Random random = new Random(2);

    @Test
    void gapsShiftNothing() {
        List<Row> rows = Series.noisy(Series.every(HOUR, 1200).filter(time -> random.nextInt(5) > 0), Series::load);
        assertThat(Series.error("", rows, 0)).isLessThan(NEAR_NOISE);
        assertThat(Series.error("seasons=none", rows, 0)).isGreaterThan(3 * NOISE);
    }

    @Test
    void norDoOpeningHoursOrRepeatedTimes() {
        LongStream open = Series.every(HOUR, 1200).filter(time -> time % DAY >= 7 * HOUR && time % DAY < 17 * HOUR);
        LongStream times = open.flatMap(time -> LongStream.generate(() -> time).limit(1L + random.nextInt(3)));
        assertThat(Series.error("", Series.noisy(times, Series::load), 0)).isLessThan(NEAR_NOISE);
    }

    @Test
    void norDoTimesThatGoBackwards() {
        List<Row> rows = Series.hourly(40);
        for (int from = 0; from < rows.size(); from += 5) {
            Collections.shuffle(rows.subList(from, from + 5), random);
        }
        assertThat(Series.error("", rows, 0)).isLessThan(NEAR_NOISE);
    }

    @Test
    void irregularEventsHaveSeasonsToo() {
        LongStream times = LongStream.iterate(START, time -> time + (long) (HOUR / 2.0 * random.nextExponential()));
        assertThat(Series.error("", Series.noisy(times.limit(2000), Series::load), 0))
                .isLessThan(NEAR_NOISE);
    }

    @Test
    void aZoneOrAWrittenOffsetCarriesTheRhythmOverTheChangeOfClocks() {
        ZoneId berlin = ZoneId.of("Europe/Berlin");
        List<Row> rows =
                Series.noisy(Series.every(HOUR, 24 * 28), time -> Series.load(time + 1000L * offset(berlin, time)));
        List<Row> written = rows.stream()
                .map(row -> new Row(row.example().withTime(row.time(), offset(berlin, row.time())), row.label()))
                .toList();
        assertThat(Series.error("zone=Europe/Berlin", rows, 0))
                .isEqualTo(Series.error("", written, 0))
                .isLessThan(NEAR_NOISE)
                .isLessThan(0.9 * Series.error("", rows, 0));
    }

    private static int offset(ZoneId zone, long time) {
        return zone.getRules().getOffset(Instant.ofEpochMilli(time)).getTotalSeconds();
    }

    @Test
    void labelsThatComeDaysLateTeach() {
        assertThat(Series.error("", Series.hourly(50), 3 * DAY)).isLessThan(NEAR_NOISE);
        assertThat(Series.error("algorithm=d-ogd seasons=day", Series.hourly(50), 3 * DAY))
                .isLessThan(NEAR_NOISE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "algorithm=ogd",
                "algorithm=d-ogd",
                "algorithm=omgd",
                "algorithm=ons",
                "algorithm=ot-ons",
                "algorithm=adagrad",
                "algorithm=ot-adagrad",
                "algorithm=ot-ogd",
                "algorithm=ot-omd",
                "algorithm=d-ogd scale=none",
                "hidden=3",
                "loss=absolute",
                "loss=poisson"
            })
    void everyAlgorithmAndLossGains(String settings) {
        List<Row> rows = Series.noisy(Series.every(HOUR, 700).filter(time -> random.nextInt(5) > 0), Series::load);
        assertThat(Series.error(settings + " seasons=day", rows, 0))
                .isLessThan(0.5 * Series.error(settings + " seasons=none", rows, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "algorithm=d-ogd seasons=day"})
    void soDoesClassification(String settings) {
        List<Row> rows = Series.every(HOUR, 24 * 40)
                .filter(time -> random.nextInt(5) > 0)
                .mapToObj(time -> new Row(Series.at(time), random.nextDouble() < chance(time) ? 1 : -1))
                .toList();
        assertThat(Series.trained("task=classification " + settings, rows).forecast(48))
                .hasSize(48)
                .allSatisfy(outlook -> {
                    assertThat(outlook.prediction()).isCloseTo(chance(outlook.time()), within(0.4));
                    assertThat(outlook.lower()).isNaN();
                    assertThat(outlook.upper()).isNaN();
                });
    }

    private static double chance(long time) {
        return time % DAY / HOUR % 5 < 2 ? 0.97 : 0.03;
    }

    @Test
    void aPriceIsToldFromTheSeasonAndCanBePlanned() {
        List<Row> rows = Series.hourly(40).stream()
                .map(row -> {
                    double price = random.nextInt(10);
                    return new Row(Series.at(row.time(), price), row.label() - 5 * price);
                })
                .toList();
        assertThat(Series.error("", rows, 0)).isLessThan(NEAR_NOISE);

        Model model = Series.trained("", rows);
        long later = START + 42 * DAY + 8 * HOUR;
        assertThat(model.weights().byName()).containsOnlyKeys("x[0]");
        assertThat(model.weights().byName().get("x[0]")).isCloseTo(-5, within(0.3));
        assertThat(model.predict(Series.at(later, 9)).prediction()).isCloseTo(Series.load(later) - 45, within(4.0));
        assertThat(model.predict(Specs.example(9)).prediction()
                        - model.predict(Specs.example(1)).prediction())
                .as("without a time")
                .isCloseTo(-40, within(3.0));
        assertThat(model.forecast(24))
                .allSatisfy(
                        next -> assertThat(next.prediction()).isCloseTo(Series.load(next.time()) - 22.5, within(12.0)));
    }

    @Test
    void nothingIsNegativeUntilMoreThanOneLabelIs() {
        Model model = Specs.of("").newModel("k");
        Series.every(HOUR, 300).forEach(time -> {
            double sun = Math.max(0, Series.load(time) - 100) * random.nextDouble();
            Forecast forecast = model.learn(Series.at(time), sun).forecast();
            assertThat(forecast.prediction()).isNotNegative();
            assertThat(forecast.lower() < 0).isFalse();
        });
        assertThat(model.forecast(48)).hasSize(48).allMatch(next -> next.prediction() >= 0 && next.lower() >= 0);
        model.learn(Series.at(START + 300 * HOUR), -1);
        assertThat(model.forecast(48)).allMatch(next -> next.lower() >= 0);
        model.learn(Series.at(START + 301 * HOUR), -1);
        assertThat(model.forecast(48)).anyMatch(next -> next.lower() < 0);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 300})
    void aWildTimeDoesNoHarmEvenIfItIsTheFirst(int position) {
        for (long days : new long[] {-20_000, -100, 5, 100, 900_000}) {
            List<Row> rows = Series.hourly(25);
            Row row = rows.get(position);
            rows.set(position, new Row(Series.at(row.time() + days * DAY), row.label()));
            assertThat(Series.error("", rows, 0)).as("%d days", days).isLessThan(NEAR_NOISE);
            assertThat(Series.trained("", rows).forecast(1).get(0).time()).isEqualTo(START + 25 * DAY);
        }
    }

    @Test
    void aKeyMovesAfterALongGapButNotForOneFarTime() {
        Model model = Series.trained("", Series.hourly(20));
        long back = START + 700 * DAY;
        model.learn(Series.at(back), Series.load(back));
        assertThat(model.forecast(1).get(0).time()).isEqualTo(START + 20 * DAY);
        model.learn(Series.at(back + HOUR), Series.load(back + HOUR));
        Outlook peak = model.forecast(7).get(6);
        assertThat(peak.time()).isEqualTo(back + 8 * HOUR);
        assertThat(peak.prediction()).isCloseTo(Series.load(peak.time()), within(4.0));
    }

    @Test
    void aTimePastTheLimitOrAMissingOneIsRefusedAndChangesNothing() {
        Model model = Series.trained("seasons=day", Series.hourly(2));
        byte[] before = model.toBytes(null);
        for (long time : new long[] {Long.MIN_VALUE, Long.MAX_VALUE, START * 1000}) {
            assertThatThrownBy(() -> model.learn(Series.at(time), 1))
                    .isInstanceOf(RefusedException.class)
                    .hasMessageContaining("outside the years 1 to 9999");
        }
        assertThatThrownBy(() -> model.learn(Specs.example(), 1))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("has no time");
        assertThat(model.toBytes(null)).isEqualTo(before);
    }

    @Test
    void withoutSeasonsATimeChangesNoPredictionAndWithoutTimesSeasonsChangeNone() {
        List<Model> models = List.of(
                Specs.of("algorithm=d-ogd").newModel("k"),
                Specs.of("algorithm=d-ogd").newModel("k"),
                Specs.of("").newModel("k"),
                Specs.of("seasons=none").newModel("k"));
        for (Row row : Series.hourly(5)) {
            Example plain = Specs.example(random.nextGaussian());
            Example timed = plain.withTime(random.nextInt(20) == 0 ? Long.MAX_VALUE : row.time());
            for (int i = 0; i < models.size(); i += 2) {
                Forecast without = models.get(i).learn(plain, row.label()).forecast();
                Forecast with = models.get(i + 1).learn(timed, row.label()).forecast();
                assertThat(List.of(with.prediction(), with.upper()))
                        .isEqualTo(List.of(without.prediction(), without.upper()));
            }
        }
    }

    @Test
    void stateIsSmallAndDoesNotGrowWithTheRateOfEvents() {
        List<Row> hourly = Series.hourly(30);
        List<Row> untimed = hourly.stream()
                .map(row -> new Row(Specs.example(), row.label()))
                .toList();
        int plain = Series.trained("seasons=none", untimed).toBytes(null).length;
        assertThat(Series.trained("", untimed).toBytes(null).length - plain).isLessThan(16);
        int timed = Series.trained("seasons=none", hourly).toBytes(null).length;
        assertThat(timed - plain).as("the naive rules' week of labels").isLessThan(3000);
        assertThat(Series.trained("", hourly).toBytes(null).length - timed).isLessThan(6500);

        // Bursts of seconds, which between them reach every slot.
        LongStream seconds = Series.every(300_000, 2100)
                .flatMap(from -> LongStream.range(0, 10).map(i -> from + 1000 * i));
        List<Row> busy = Series.noisy(seconds, Series::load);
        int busyTimed = Series.trained("seasons=none", busy).toBytes(null).length;
        assertThat(busyTimed - plain).as("the naive rules' day and week").isLessThan(8000);
        assertThat(Series.trained("", busy).toBytes(null).length - busyTimed).isLessThan(12_000);
    }
}
