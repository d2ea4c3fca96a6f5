package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a key's alerts over days and weeks. Times are in days from a Monday. */
class IncidentsTest {
    private static final long START = Instant.parse("2026-01-05T00:00:00Z").toEpochMilli();

    private static Example at(int minute) {
        return Example.of(Features.of()).withTime(START + 60_000L * minute);
    }

    /** @param change of the day and the ordinary label, which swings around 200 by day and has a noise of 5 */
    private static List<Alert> run(Model model, int minutes, double days, long seed, DoubleBinaryOperator change) {
        Random random = new Random(seed);
        return IntStream.iterate(0, minute -> minute < 1440 * days, minute -> minute + minutes)
                .mapToObj(minute -> model.learn(
                        at(minute),
                        change.applyAsDouble(
                                minute / 1440.0,
                                200 + 80 * Math.sin(Math.PI * minute / 720) + 5 * random.nextGaussian())))
                .flatMap(outcome -> outcome.alerts().stream())
                .toList();
    }

    private static List<String> brief(String settings, int minutes, double days, DoubleBinaryOperator change) {
        return run(Specs.of("sensitivity=medium " + settings).newModel("k"), minutes, days, 1, change).stream()
                .map(alert -> String.format(
                        Locale.ROOT,
                        "%s %.2f",
                        alert.opens() ? alert.kind() : alert.reason(),
                        (alert.time() - START) / 86_400_000.0))
                .toList();
    }

    private static boolean during(double day, double from, double to) {
        return day >= from && day < to;
    }

    @Test
    void aHealthyMinutelyKeyPagesLessThanOnceInSixWeeks() {
        assertThat(IntStream.range(0, 24)
                        .boxed()
                        .flatMap(seed ->
                                run(Specs.of("sensitivity=medium").newModel("k"), 1, 7, seed, (day, label) -> label)
                                        .stream()))
                .filteredOn(Alert::opens)
                .hasSizeLessThan(4);
    }

    @Test
    void aMinutelyKeyWithALongTailPagesAsSeldomOnceItKnowsThatTail() {
        Random random = new Random(1);
        assertThat(brief("", 1, 98, (day, label) -> Math.exp(0.5 * random.nextGaussian())))
                .filteredOn(alert ->
                        !alert.startsWith("recovered") && Double.parseDouble(alert.replaceFirst(".* ", "")) > 14)
                .hasSizeLessThan(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void aLastingChangeIsAcceptedAfterADayAndItsEndPagesNobody(int minutes) {
        assertThat(brief("", minutes, 16, (day, label) -> during(day, 9.5, 12.5) ? label + 300 : label))
                .containsExactly("spike 9.50", "accepted 10.50");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "seasons=none", "algorithm=d-ogd radius=1000"})
    void anAlertOutlastsAModelThatFollowsItsIncident(String settings) {
        assertThat(brief(settings, 5, 12, (day, label) -> during(day, 9.5, 10.25) ? label + 300 : label))
                .filteredOn(alert -> alert.matches(".* (9\\.[5-9]|1\\d).*"))
                .satisfiesExactly(
                        opened -> assertThat(opened).isEqualTo("spike 9.50"),
                        closed -> assertThat(closed).matches("recovered 10\\.(2[5-9]|3.)"));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 60})
    void aDeadKeyIsAcceptedOnlyAfterAWeek(int minutes) {
        assertThat(brief("", minutes, 19, (day, label) -> day >= 9.5 ? 0 : label))
                .containsExactly("dip 9.50", "accepted 16.50");
        assertThat(brief("", minutes, 16, (day, label) -> during(day, 9.5, 12.5) ? 0 : label))
                .hasSize(2)
                .last()
                .asString()
                .startsWith("recovered 12.");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5, 60})
    void aWeeklyJobAlertsTwiceAndThenOnlyWhenItIsMissing(int minutes) {
        assertThat(brief(
                        "",
                        minutes,
                        42,
                        (day, label) -> during(day % 7, 6.1249, 6.16) && !during(day, 34, 35) ? label + 500 : label))
                .filteredOn(alert -> !alert.startsWith("recovered"))
                .map(alert -> alert.substring(0, alert.length() - 1))
                .containsExactly("spike 6.1", "spike 13.1", "dip 34.1");
    }

    @Test
    void officeHoursStopAlertingWithinTheFirstWeek() {
        assertThat(brief("", 5, 14, (day, label) -> label / 50 + (during(day % 1, 0.375, 0.75) ? 80 : 20)))
                .noneMatch(alert -> Double.parseDouble(alert.replaceFirst(".* ", "")) > 5);
    }

    @Test
    void aSmallLastingChangeDoesNotUnlearnAWeeklyJob() {
        assertThat(brief(
                        "",
                        60,
                        42,
                        (day, label) -> label + (day >= 29.5 ? 150 : 0) + (during(day % 7, 6.1249, 6.16) ? 3000 : 0)))
                .filteredOn(alert -> !alert.startsWith("recovered"))
                .containsExactly("spike 6.13", "spike 13.13", "spike 29.50", "accepted 30.50");
    }

    @Test
    void aNightlyJobMayLeaveOutTheWeekends() {
        assertThat(brief(
                        "",
                        1,
                        35,
                        (day, label) -> day % 7 < 5 && during(day % 1, 0.125, 0.145) && !during(day, 30, 31)
                                ? label + 500
                                : label))
                .filteredOn(alert ->
                        !alert.startsWith("recovered") && Double.parseDouble(alert.replaceFirst(".* ", "")) > 7)
                .containsExactly("dip 30.13");
    }

    @Test
    void aKeyWithATrendRecoversThoughItHasMovedOnMeanwhile() {
        assertThat(brief("", 1, 11, (day, label) -> label / 50 + 20 * day + (during(day, 9.5, 9.58) ? 50 : 0)))
                .containsExactly("spike 9.50", "recovered 9.59");
    }

    @Test
    void anAlertWaitsUntilItsIncidentHasLasted() {
        DoubleBinaryOperator two =
                (day, label) -> during(day, 3.5, 3.505) || during(day, 4.7, 4.8) ? label + 300 : label;

        assertThat(brief("alert-after=30min", 1, 6, two)).containsExactly("spike 4.72", "recovered 4.80");
        assertThat(brief("alert-after=30min alert-on=silence alert-above=400", 1, 6, two))
                .containsExactly("limit 4.72", "recovered 4.80");
    }

    @ParameterizedTest
    @CsvSource({"2, 50", "60, 20"})
    void aYoungFastCountThatFallsToNothingAlertsSoonAndStaysOpen(int seconds, double usual) {
        for (int seed = 0; seed < 10; seed++) {
            Random random = new Random(seed);
            Model model = Specs.of("sensitivity=medium").newModel("k");
            for (int row = 0; row < 1000; row++) {
                double label = row < 900 ? Math.rint(usual + Math.sqrt(usual) * random.nextGaussian()) : 0;
                Outcome outcome = model.learn(at(0).withTime(START + 1000L * seconds * row), label);
                assertThat(outcome.isInIncident() || row < 906)
                        .as("seed %d, row %d", seed, row)
                        .isTrue();
            }
        }
    }

    @Test
    void aThinBucketsLabelNeedsALargerSurprise() {
        assertThat(IntStream.of(100, 4).mapToObj(events -> {
                    Random random = new Random(1);
                    Model model = Specs.of("sensitivity=medium").newModel("k");
                    for (int minute = 0; minute < 5000; minute += 5) {
                        model.heartbeat().hear(at(minute).time(), 0, 100);
                        model.learn(at(minute), 200 + 5 * random.nextGaussian());
                    }
                    model.heartbeat().hear(at(5000).time(), 0, events);
                    return model.learn(at(5000), 280).isInIncident();
                }))
                .containsExactly(true, false);
    }

    @Test
    void aKeyThatHoversAtItsLimitIsOneIncidentAndOneThatRestsThereIsNone() {
        Random random = new Random(1);
        assertThat(brief("alert-on=silence alert-above=95", 10, 14, (day, label) -> 94.7 + 0.3 * random.nextGaussian()))
                .filteredOn(alert -> alert.startsWith("limit"))
                .hasSizeBetween(1, 4);
        assertThat(brief("alert-on=silence alert-above=0", 10, 3, (day, label) -> during(day, 2, 2.02) ? 7 : 0))
                .satisfiesExactly(
                        opened -> assertThat(opened).isEqualTo("limit 2.00"),
                        closed -> assertThat(closed).startsWith("recovered 2.0"));
    }

    @Test
    void aLimitIsNeverAcceptedAndChangesSide() {
        assertThat(brief(
                        "alert-on=silence alert-above=400 alert-below=0",
                        60,
                        30,
                        (day, label) -> during(day, 0, 20) ? 500 : during(day, 20, 21) ? -1 : label))
                .containsExactly("limit 0.00", "superseded 20.00", "limit 20.00", "recovered 21.08");
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 60})
    void aMorningsRiseAndAStepAreNotForecastToPassALimit(int minutes) {
        assertThat(brief(
                        "alert-on=silence alert-above=420 alert-ahead=6h",
                        minutes,
                        9,
                        (day, label) -> day >= 7.6 ? label + 100 : label))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"4, ''", "30, ''", "30, sensitivity=medium", "240, sensitivity=medium"})
    void aForecastFollowsAnIncident(int minutes, String settings) {
        Model model = Specs.of("forecast=5 " + settings).newModel("k");
        run(model, 1, 4.5 + minutes / 1440.0, 1, (day, label) -> day >= 4.5 ? label + 800 : label);
        double next = 1000 + 80 * Math.sin(Math.PI * (720 + minutes) / 720);

        assertThat(model.forecast(1).get(0).prediction()).isCloseTo(next, withinPercentage(6));
    }

    @Test
    void aModelThatIsStoredOftenGivesTheSameAlertsAndKnowsWhichAreOpen() {
        LearnerSpec spec = Specs.of("alert-above=600 alert-ahead=2h");
        Model straight = spec.newModel("k");
        Model stored = spec.newModel("k");
        Random random = new Random(2);
        List<Alert> alerts = new ArrayList<>();
        for (int hour = 0; hour < 24 * 30; hour++) {
            double label = 200
                    + 5 * random.nextGaussian()
                    + (hour % 168 == 100 ? 100 : 0)
                    + (hour > 700 ? 20 * (hour - 700) : hour > 300 && hour < 340 ? 70 : 0)
                    + (hour == 719 ? 5000 : 0);
            stored = Model.fromBytes(spec, "k", stored.toBytes(null), null);
            List<Alert> said = straight.learn(at(60 * hour), label).alerts();
            assertThat(stored.learn(at(60 * hour), label).alerts()).isEqualTo(said);
            alerts.addAll(said);
        }

        assertThat(Model.fromBytes(spec, "k", stored.toBytes(null), null).alerts())
                .hasSize(2)
                .isSubsetOf(alerts)
                .anyMatch(alert -> alert.reason() == Alert.Reason.SUPERSEDED);
    }
}
