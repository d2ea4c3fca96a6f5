package io.otol.core.internal.forecast;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.quantile.LabelBounds;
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

    /** With fewer turns, the latest steps tell how far the features may differ. */
    private static final int FEWEST_TURNS = 4;

    /** It is closed only if over this share of those were: a day that ran out of stock does not lower the demand. */
    private static final double USUALLY = 0.75;

    /** Holidays are learned from so many days on. */
    private static final int FEWEST_DAYS = 14;

    /** An effect of the calendar may be off by about this share of itself. */
    private static final double CALENDAR_DOUBT = 0.15;

    /** The same for a surge that other years have had. */
    private static final double SURGE_DOUBT = 0.3;

    private final Grid grid;
    private final int period;
    private final Closures closures;
    private final Effects effects;
    private final Plans plans;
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
     * @param lasting the same for an error that the steps around it share
     * @param isSpecial whether a plan or the calendar has moved it
     */
    record Caused(boolean isClosed, double mean, double doubt, double lasting, boolean isSpecial) {}

    /** Without any plan, only flags count: a number that is not known ahead is better left in the series. */
    Causes(
            Grid grid,
            int[] periods,
            @Nullable DailyMeans days,
            @Nullable Holidays holidays,
            Plans plans,
            boolean learnsDates) {
        this.grid = grid;
        this.holidays = holidays;
        this.plans = plans;
        period = periods.length == 0 ? 1 : periods[periods.length - 1];
        closures = new Closures(grid, periods);
        double[] open = closures.whileOpen();
        List<double @Nullable []> columns = new ArrayList<>();
        for (double[] column : grid.features()) {
            columns.add(plans != Plans.NONE || Closures.twoValues(column).length > 0 ? column : null);
        }
        List<Set<String>> names =
                IntStream.range(0, grid.size()).mapToObj(this::holidaysIn).toList();
        holidayColumns = names.stream().flatMap(Set::stream).distinct().sorted().toList();
        holidayColumns.forEach(name ->
                columns.add(Samples.of(grid.size(), t -> names.get(t).contains(name) ? 1 : 0)));
        effects = FeatureRegression.fit(open, columns, periods);
        pastEffects = Samples.of(grid.size(), t -> effects.of(column -> requireNonNull(columns.get(column))[t]));
        double[] plain = Samples.of(grid.size(), t -> effects.remove(open[t], pastEffects[t]));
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
                                (grid.day(grid.size() - 1) - 1) * Cadence.DAY,
                                LabelBounds.NONE);
        return daily == null
                        || Samples.count(daily.labels()) < FEWEST_DAYS
                        || (holidays == null && daily.size() < CalendarEffects.FEWEST_FOR_MONTHS)
                ? null
                : new CalendarEffects(daily.labels(), daily.day(0), holidays);
    }

    private double ofYear(CalendarEffects dates, int position) {
        return grid.cadence().millis() == Cadence.DAY ? dates.ofYear(grid.day(position)) : 0;
    }

    /** Whether the history has no features, or has had them for too few labels to know their effects. */
    boolean lacksFeatures() {
        return effects.isIdle()
                && !closures.hasFlags()
                && Arrays.stream(grid.features())
                        .allMatch(column -> 2 * Samples.count(column) < Samples.count(grid.labels()));
    }

    Replanning replanning(double power) {
        return new Replanning(effects, closures.flags, grid.features().length, power, lacksFeatures());
    }

    /** Whether a plan gives this feature a value of which the key's past can say nothing, since it has hardly had another. */
    boolean isNovel(int slot, double value) {
        double usual = slot < grid.features().length ? Samples.mean(grid.features()[slot]) : 0;
        return !effects.knows(slot) && Math.abs(value - usual) > Math.ulp((float) usual);
    }

    /** Whether the last step was closed, as while an item is out of stock. */
    boolean closesByFlag() {
        return closures.closes(grid.size() - 1);
    }

    /** Puts the causes back into a forecast of the rest. The plan has the features by slot, if they are known. */
    Caused apply(double forecast, int position, double @Nullable [] plan) {
        double dated = forecast;
        double doubt = 0;
        double lasting = 0;
        if (calendar != null) {
            double usual = calendar.apply(forecast, ofYear(calendar, position));
            dated = calendar.apply(usual, calendar.ofDate(grid.day(position)));
            doubt = CALENDAR_DOUBT * Math.abs(dated - usual);
            lasting = grid.cadence().millis() == Cadence.DAY
                    ? SURGE_DOUBT * Math.abs(forecast * calendar.surgeOn(grid.day(position)))
                    : 0;
        }
        boolean isSpecial = doubt + lasting > 0;
        if (closures.isClosedSlot(position)) {
            return new Caused(true, dated, 0, 0, true);
        }
        if (effects.isIdle() && !closures.hasFlags()) {
            return new Caused(false, dated, doubt, lasting, isSpecial);
        }
        Set<String> names = holidaysIn(position);
        int width = grid.features().length;
        List<IntToDoubleFunction> like = featuresLike(likeSteps(position), names, plan);
        double[] means = meansWith(like, dated);
        double mean = Samples.mean(means);
        // A turn or two may have the same features by chance.
        double[] possible = like.size() < FEWEST_TURNS
                ? meansWith(featuresLike(labelled(grid.size() - 1, 1, LIKE_STEPS), names, plan), dated)
                : means;
        double spread = Samples.meanSize(Samples.of(possible.length, i -> possible[i] - mean));
        double ofWeights = plan == null
                ? 0
                : effects.doubt(mean, column -> column < Math.min(width, plan.length) ? plan[column] : Double.NaN);
        long closed = like.stream()
                .filter(features -> Closures.isFlagged(closures.flags, features))
                .count();
        return new Caused(
                closed > USUALLY * like.size(),
                mean,
                Math.hypot(Math.hypot(doubt, spread), ofWeights),
                lasting,
                isSpecial || plan != null || closures.hasFlags());
    }

    /** For each of these past steps: the plan, and that step's features where the plan has none. */
    private List<IntToDoubleFunction> featuresLike(int[] steps, Set<String> holidayNames, double @Nullable [] plan) {
        int width = grid.features().length;
        return Arrays.stream(steps)
                .<IntToDoubleFunction>mapToObj(past -> column -> {
                    if (column >= width) {
                        return holidayNames.contains(holidayColumns.get(column - width)) ? 1 : 0;
                    }
                    if (plan != null && column < plan.length && !Double.isNaN(plan[column])) {
                        return plan[column];
                    }
                    return plans == Plans.LATER ? Double.NaN : grid.features()[column][past];
                })
                .toList();
    }

    private double[] meansWith(List<IntToDoubleFunction> features, double usual) {
        return features.stream()
                .mapToDouble(each -> effects.apply(usual, effects.of(each)))
                .toArray();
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
