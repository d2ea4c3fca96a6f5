package io.otol.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.ToIntBiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The quantiles of short, sparse, dying and spiky sales. */
class OrderQuantilesTest {
    private static final long WEEK = Duration.ofDays(7).toMillis();
    private static final int STEPS = 4;
    private static final LearnerSpec SPEC = LearnerSpec.builder()
            .forecast(STEPS)
            .quantiles(0.01, 0.5, 0.95, 0.99)
            .build();

    private enum Shape {
        SHORT((random, week) ->
                week == 0 ? random.nextInt(3) : random.nextInt(1 + (int) Math.pow(10, random.nextInt(4)))),
        SPARSE((random, week) -> random.nextInt(8) == 0 ? 1 + random.nextInt(20) : 0),
        DYING((random, week) -> week < 15 ? 20 + random.nextInt(100) : 0),
        SPIKY((random, week) -> random.nextInt(10) == 0 ? 1000 + random.nextInt(5000) : random.nextInt(10)),
        WITH_A_RETURN((random, week) -> week == 9 ? -200 : random.nextInt(30));

        @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold no state.
        final ToIntBiFunction<Random, Integer> label;

        Shape(ToIntBiFunction<Random, Integer> label) {
            this.label = label;
        }
    }

    private static Example at(int week) {
        return Example.of(Features.of()).withTime(1_767_571_200_000L + week * WEEK);
    }

    @ParameterizedTest
    @EnumSource
    void noQuantileIsNegativeOrOverSixTimesTheLargestLabel(Shape shape) {
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            Model model = SPEC.newModel("k");
            double largest = 1;
            for (int week = 0; week < (shape == Shape.SHORT ? 10 : 40); week++) {
                int label = shape.label.applyAsInt(random, week);
                largest = Math.max(largest, label);
                model.learn(at(week), label);
                double most = 6 * largest;
                for (Outlook step : model.forecast(STEPS)) {
                    assertThat(step.quantiles().values())
                            .as("seed %d, week %d", seed, week)
                            .allMatch(quantile -> quantile >= 0 && quantile <= most);
                    assertThat(step.sum().quantiles().values())
                            .allMatch(quantile -> quantile >= 0 && quantile <= most * step.step());
                }
            }
        }
    }

    @Test
    void anItemThatHasNotSoldForAQuarterGetsNoOrder() {
        for (int seed = 0; seed < 12; seed++) {
            Random random = new Random(seed);
            Model model = SPEC.newModel("k");
            IntStream.range(0, 15 + 13)
                    .forEach(week -> model.learn(at(week), Shape.DYING.label.applyAsInt(random, week)));

            assertThat(model.forecast(STEPS).get(STEPS - 1).sum().quantiles().get("0.95"))
                    .isZero();
        }
    }

    @Test
    void labelsThatKeepBeingNegativeAreNoReturns() {
        Model model = SPEC.newModel("k");
        IntStream.range(0, 20).forEach(week -> model.learn(at(week), week < 16 ? 5 : -5));

        assertThat(model.forecast(1).get(0).prediction()).isNegative();
    }

    @Test
    void aRareEventIsNoReasonToTakeASlowSellerForClosed() {
        Random random = new Random(1);
        Model model = LearnerSpec.builder().forecast(1).build().newModel("k");
        IntFunction<Example> day = at -> Example.of(
                        Features.builder().number("event", at == 100 ? 1 : 0).build())
                .withTime(at * WEEK / 7);
        IntStream.range(0, 400).forEach(at -> model.learn(day.apply(at), at == 100 || random.nextInt(14) == 0 ? 1 : 0));

        assertThat(model.forecast(1, List.of(day.apply(400))).get(0).prediction())
                .isBetween(0.03, 0.15);
    }

    @Test
    void lastYearsRushBeforeChristmasIsExpectedAgainAndItsCollapseIsNot() {
        Random random = new Random(1);
        Model model = LearnerSpec.builder().forecast(1).build().newModel("k");
        LocalDate first = LocalDate.of(2025, 1, 1);
        first.datesUntil(LocalDate.of(2026, 10, 1))
                .forEach(day -> model.learn(
                        Example.of(Features.of()).withTime(day.toEpochDay() * WEEK / 7),
                        (100 + 5 * random.nextGaussian())
                                * (day.getYear() > 2025 || day.getDayOfMonth() > 20
                                        ? 1
                                        : day.getMonthValue() == 12 ? 1.5 : day.getMonthValue() == 10 ? 0.3 : 1)));
        List<Outlook> ahead = model.forecast(71);

        assertThat(ahead.get(9).prediction()).as("10 October").isBetween(90.0, 110.0);
        assertThat(ahead.get(70).prediction()).as("10 December").isBetween(125.0, 160.0);
    }
}
