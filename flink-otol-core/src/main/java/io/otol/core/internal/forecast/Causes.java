package io.otol.core.internal.forecast;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.part.Holidays;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What closures, features and the calendar did to a key's labels, and will do to those to come. */
final class Causes {
    /** A step without a plan is taken to be like so many turns of its slot, or so many steps where there is no season. */
    private static final int LIKE_TURNS = 8;

    private static final int LIKE_STEPS = 24;

    /** It is closed only if over this share of those were: a day that ran out of stock does not lower the demand. */
    private static final double USUALLY = 0.75;

    /** Holidays are learned from so many days on. */
    private static final int FEWEST_DAYS = 14;

    /** An effect of the calendar may be off by about this share of itself. */
    private static final double CALENDAR_DOUBT = 0.15;

    private final Grid grid;
    private final int period;
    private final Closures closures;
    private final FeatureRegression regression;
    private final double[] pastEffects;
    private final @Nullable CalendarEffects calendar;
    private final @Nullable Holidays holidays;

    /** For steps of more than a day: the holidays that have a column each, after those of the features. */
    private final List<String> holidayColumns;

    /** The labels as they would have been without those causes. */
    final double[] rest;

    /**
     * A forecast with its causes.
     *
     * @param mean if it is open
     * @param doubt the mean absolute error that the causes add
     * @param isSpecial whether a plan or the calendar has moved it
     */
    record Caused(boolean isClosed, double mean, double doubt, boolean isSpecial) {}

    /** Without any plan, only flags count: a number that is not known ahead is better left in the series. */
    Causes(
            Grid grid,
            int[] periods,
            @Nullable DailyMeans days,
            @Nullable Holidays holidays,
            boolean hasPlans,
            boolean learnsDates) {
        this.grid = grid;
        this.holidays = holidays;
        period = periods.length == 0 ? 1 : periods[periods.length - 1];
        closures = new Closures(grid, periods);
        double[] open = closures.whileOpen();
        List<double @Nullable []> columns = new ArrayList<>();
        for (double[] column : grid.features()) {
            columns.add(hasPlans || Closures.twoValues(column).length > 0 ? column : null);
        }
        List<Set<String>> names =
                IntStream.range(0, grid.size()).mapToObj(this::holidaysIn).toList();
        holidayColumns = names.stream().flatMap(Set::stream).distinct().sorted().toList();
        holidayColumns.forEach(name ->
                columns.add(Samples.of(grid.size(), t -> names.get(t).contains(name) ? 1 : 0)));
        regression = new FeatureRegression(open, columns, periods);
        pastEffects = Samples.of(grid.size(), t -> regression.effect(column -> requireNonNull(columns.get(column))[t]));
        double[] plain = Samples.of(grid.size(), t -> regression.remove(open[t], pastEffects[t]));
        CalendarEffects fitted = learnsDates || holidays != null ? calendar(plain, days) : null;
        calendar = fitted;
        rest = fitted == null
                ? plain
                : Samples.of(
                        grid.size(),
                        t -> fitted.remove(fitted.remove(plain[t], fitted.ofDate(grid.day(t))), ofYear(fitted, t)));
    }

    /** Empty unless a step is longer than a day. */
    private Set<String> holidaysIn(int position) {
        if (holidays == null || grid.cadence().millis() <= Cadence.DAY) {
            return Set.of();
        }
        Set<String> names = new HashSet<>();
        // A week or a month may be dated by its first day or by its last, so the holidays on both sides are offered.
        long own = grid.day(position);
        for (long day = grid.day(position - 1) + 1, end = grid.day(position + 1); day < end; day++) {
            String name = holidays.nameOn(LocalDate.ofEpochDay(day));
            if (name != null && day >= own) {
                names.add("from " + name);
            }
            if (name != null && day <= own) {
                names.add("until " + name);
            }
        }
        return names;
    }

    private @Nullable CalendarEffects calendar(double[] plain, @Nullable DailyMeans days) {
        long step = grid.cadence().millis();
        Grid daily = step == Cadence.DAY
                ? new Grid(grid.cadence(), grid.latest(), plain, grid.features())
                : step > Cadence.DAY || days == null
                        ? null
                        : Grid.of(
                                days.days,
                                new Cadence(Cadence.DAY, 0, true),
                                (grid.day(grid.size() - 1) - 1) * Cadence.DAY);
        return daily == null || Samples.count(daily.labels()) < FEWEST_DAYS || (holidays == null && daily.size() <= 366)
                ? null
                : new CalendarEffects(daily.labels(), daily.day(0), holidays);
    }

    private double ofYear(CalendarEffects effects, int position) {
        return grid.cadence().millis() == Cadence.DAY ? effects.ofYear(grid.day(position)) : 0;
    }

    /** Whether the history has no features, or has had them for too few labels to know their effects. */
    boolean lacksFeatures() {
        return regression.isIdle()
                && !closures.hasFlags()
                && Arrays.stream(grid.features())
                        .allMatch(column -> 2 * Samples.count(column) < Samples.count(grid.labels()));
    }

    /** Puts the causes back into a forecast of the rest. The plan has the features by slot, if they are known. */
    Caused apply(double forecast, int position, double @Nullable [] plan) {
        double dated = forecast;
        double doubt = 0;
        if (calendar != null) {
            double usual = calendar.apply(forecast, ofYear(calendar, position));
            dated = calendar.apply(usual, calendar.ofDate(grid.day(position)));
            doubt = CALENDAR_DOUBT * Math.abs(dated - usual);
        }
        boolean isSpecial = doubt > 0;
        if (closures.isClosedSlot(position)) {
            return new Caused(true, dated, 0, true);
        }
        if (regression.isIdle() && !closures.hasFlags()) {
            return new Caused(false, dated, doubt, isSpecial);
        }
        Set<String> names = holidaysIn(position);
        int width = grid.features().length;
        int[] like = likeSteps(position);
        double[] means = new double[like.length];
        int closed = 0;
        for (int i = 0; i < like.length; i++) {
            int past = like[i];
            IntToDoubleFunction features = column -> column >= width
                    ? names.contains(holidayColumns.get(column - width)) ? 1 : 0
                    : plan != null && column < plan.length && !Double.isNaN(plan[column])
                            ? plan[column]
                            : grid.features()[column][past];
            means[i] = regression.apply(dated, regression.effect(features));
            closed += closures.isFlagged(features) ? 1 : 0;
        }
        double mean = Samples.mean(means);
        double spread = Samples.meanSize(Samples.of(means.length, i -> means[i] - mean));
        return new Caused(
                closed > USUALLY * like.length,
                mean,
                Math.hypot(doubt, spread),
                isSpecial || plan != null || closures.hasFlags());
    }

    /** The past steps whose features stand in for those that are not planned. */
    private int[] likeSteps(int position) {
        int last = grid.size() - 1 - Math.floorMod(grid.size() - 1 - position, period);
        int[] turns = labelled(last, period, period == 1 ? LIKE_STEPS : LIKE_TURNS);
        return turns.length > 0 ? turns : labelled(grid.size() - 1, 1, LIKE_STEPS);
    }

    private int[] labelled(int last, int stride, int most) {
        return IntStream.iterate(last, t -> t >= 0, t -> t - stride)
                .filter(t -> !Double.isNaN(grid.labels()[t]))
                .limit(most)
                .toArray();
    }
}
