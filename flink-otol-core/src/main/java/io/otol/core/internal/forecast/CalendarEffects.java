package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.HolidayDay;
import io.otol.core.part.Holidays;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the calendar does to daily labels, beyond the weekday: holidays and the days around them, days of the month, dates that stand out every
 * year, and the year's smooth swing. An effect is a share of the usual label, or a difference where labels can be negative.
 */
final class CalendarEffects {
    /** In days: each day of the month has then come three times. */
    static final int FEWEST_FOR_MONTHS = 88;

    private static final int[] WEEK = {7};
    private static final double YEAR = 365.2425;

    /** The usual label is a median of so many days, which a surge of two weeks does not move. */
    private static final int WINDOW = 35;

    /** A date counts once the square of its mean is so many times that mean's variance. What passes by chance is shrunk to little. */
    private static final double DATE_SIGNIFICANCE = 5;

    /** The same for a day near a holiday, of which more is expected. */
    private static final double HOLIDAY_SIGNIFICANCE = 1;

    /** A holiday does less to a weekday that is quiet anyway. So one whose usual label differs by this share weighs half. */
    private static final double LIKE_WEEKDAY = 0.05;

    /** Every weekday weighs at least the first, and the same one the second times as much. */
    private static final double ANY_WEEKDAY = 0.1;

    private static final double SAME_WEEKDAY = 2;

    /** Only this share of the variance between holidays casts doubt on their mean: most of it is real. */
    private static final double HOLIDAY_SPREAD = 0.3;

    /** The year's swing is smoothed over so many days, and counts once its square is so many times its variance. */
    private static final int SWING_WINDOW = 15;

    private static final double SWING_SIGNIFICANCE = 2;

    /** Days whose usual label is under this share of the mean give ratios that are mostly noise. */
    private static final double LEAST_USUAL = 0.05;

    private static final double LEAST_TELLING = 0.4;

    /** A surge, such as the weeks before Christmas, is the median of so many days over that of a quarter. */
    private static final int SURGE_WINDOW = 9;

    private static final int QUARTER = 91;

    /** It counts once its square is so many times the variance that such medians have. */
    private static final double SURGE_SIGNIFICANCE = 2;

    /** A surge that has come in only one year is expected again at this share. A slump must have come twice. */
    private static final double ONCE = 0.8;

    private final long firstDay;
    private final boolean multiplies;
    private final double[] weekdays;

    private final double[] level;
    private final List<Layer> layers = new ArrayList<>();
    private double noise;
    private double[] swing = {};
    private double swingShare;
    private double[] surges = {};
    private double surgeNoise;

    /** Past days by what they have in common, with what the layers before left of each. */
    private record Layer(
            LongFunction<@Nullable Object> kind, Map<Object, List<Integer>> days, double[] rest, boolean isHoliday) {}

    /** The labels are those of days in a row, from one that is counted from 1970. */
    CalendarEffects(double[] labels, long firstDay, @Nullable Holidays holidays) {
        this.firstDay = firstDay;
        int size = labels.length;
        double mean = Samples.mean(labels);
        multiplies = Samples.count(labels, label -> label < 0) == 0 && mean > 0;
        List<Link> links = Link.suiting(labels);
        Link link = links.get(links.size() - 1);
        double[] linked = link.of(labels);
        weekdays = new Decomposition(linked, WEEK, Decomposition.Fit.ROBUST).seasons[0];
        double[] plain = Samples.of(size, t -> linked[t] - weekdays[t % 7]);
        // Where most labels are 0, so is their median.
        double[] middle = multiplies && !link.multiplies()
                ? Samples.localLine(plain, 2 * WINDOW + 1)
                : Samples.of(size, t -> Samples.median(plain, t - WINDOW / 2, t + WINDOW / 2 + 1));
        level = Samples.of(size, t -> link.toLabel(middle[t]));
        double[] usual = Samples.of(size, t -> link.toLabel(middle[t] + weekdays[t % 7]));
        Arrays.setAll(weekdays, day -> link.multiplies() ? weekdays[day] : multiplies ? weekdays[day] / mean : 0);
        double[] rest = Samples.of(
                size, t -> multiplies && usual[t] < LEAST_USUAL * mean ? Double.NaN : departure(labels[t], usual[t]));
        // Of a bell curve, nine in ten lie within 1.645 deviations.
        noise = Math.pow(Samples.sizeQuantile(rest, 0.9) / 1.645, 2);
        if (multiplies && !link.multiplies()) {
            noise = Math.max(noise, Samples.mean(Samples.of(size, t -> rest[t] * rest[t])));
        }
        if (holidays != null) {
            Map<Long, Optional<HolidayDay>> known = new HashMap<>();
            LongFunction<Optional<HolidayDay>> near =
                    day -> known.computeIfAbsent(day, any -> Optional.ofNullable(HolidayDay.of(holidays, day)));
            addLayer(day -> near.apply(day).map(HolidayDay::offset).orElse(null), rest, true);
            addLayer(day -> near.apply(day).orElse(null), rest, true);
        }
        if (size >= FEWEST_FOR_MONTHS) {
            addMonthlyLayers(new DaysOfMonth(labels, rest, firstDay, holidays), rest);
        }
        if (size > YEAR) {
            addLayer(CalendarEffects::date, rest, false);
            addLayer(CalendarEffects::weekdayOfMonth, rest, false);
            fitSwing();
        }
        if (size > YEAR - QUARTER / 2.0 && link.multiplies()) {
            fitSurges(Samples.of(size, t -> level[t] * (1 + rest[t]) / (1 + swingAt(t))));
        }
    }

    private void addMonthlyLayers(DaysOfMonth ways, double[] rest) {
        LongToIntFunction way = ways.next(rest, noise);
        if (way != null) {
            addLayer(day -> way.applyAsInt(day) < 0 ? null : way.applyAsInt(day), rest, false);
            addMonthlyLayers(ways, rest);
        }
    }

    private double departure(double label, double from) {
        return multiplies ? label / from - 1 : label - from;
    }

    private static Object date(long day) {
        LocalDate date = LocalDate.ofEpochDay(day);
        return 32 * date.getMonthValue() + date.getDayOfMonth();
    }

    /** Such as the fourth Thursday in November. */
    private static Object weekdayOfMonth(long day) {
        LocalDate date = LocalDate.ofEpochDay(day);
        return 64 * date.getMonthValue() + 7 * ((date.getDayOfMonth() - 1) / 7) + Math.floorMod(day, 7);
    }

    /** It takes the layer's effects out of the rest. */
    private void addLayer(LongFunction<@Nullable Object> kind, double[] rest, boolean isHoliday) {
        Layer layer = new Layer(kind, new HashMap<>(), rest.clone(), isHoliday);
        for (int t = 0; t < rest.length; t++) {
            Object own = Double.isNaN(rest[t]) ? null : kind.apply(firstDay + t);
            if (own != null) {
                layer.days.computeIfAbsent(own, any -> new ArrayList<>()).add(t);
            }
        }
        layers.add(layer);
        Arrays.setAll(rest, t -> rest[t] - effect(layer, t));
    }

    /** The weighted mean of the like days, by Breiman's garrote: it is 0 unless it stands clear of its own variance. */
    private double effect(Layer layer, int position) {
        Object kind = layer.kind.apply(firstDay + position);
        List<Integer> days = kind == null ? null : layer.days.get(kind);
        if (days == null || (days.size() < 2 && !layer.isHoliday)) {
            return 0;
        }
        double weights = 0;
        double squaredWeights = 0;
        double sum = 0;
        double squares = 0;
        for (int day : days) {
            double apart = Math.abs(weekdays[day % 7] - weekdays[Math.floorMod(position, 7)]);
            double weight = (ANY_WEEKDAY + 1 / (1 + apart * apart / (LIKE_WEEKDAY * LIKE_WEEKDAY)))
                    * (Math.floorMod(day - position, 7) == 0 ? SAME_WEEKDAY : 1);
            weights += weight;
            squaredWeights += weight * weight;
            sum += weight * layer.rest[day];
            squares += weight * layer.rest[day] * layer.rest[day];
        }
        double mean = sum / weights;
        double count = weights * weights / squaredWeights;
        double spread = days.size() < 2 ? 0 : (squares / weights - mean * mean) * days.size() / (days.size() - 1);
        double doubt = (layer.isHoliday ? HOLIDAY_SIGNIFICANCE : DATE_SIGNIFICANCE)
                * Math.max(noise, layer.isHoliday ? HOLIDAY_SPREAD * spread : spread)
                / count;
        return Samples.garrote(mean, doubt);
    }

    /** The level's departure from its mean over a year, trusted as far as the other years have foretold it. */
    private void fitSwing() {
        int size = level.length;
        double[] yearly = Samples.localLine(level, size < 2 * YEAR ? size : 2 * (int) YEAR + 1);
        double[] rough =
                Samples.of(size, t -> multiplies && !(yearly[t] > 0) ? Double.NaN : departure(level[t], yearly[t]));
        swing = Samples.localLine(rough, SWING_WINDOW);
        double products = 0;
        double squares = 0;
        double own = 0;
        int count = 0;
        for (int t = 0; t < size; t++) {
            double others = swingOfOtherYears(t);
            if (others != 0) {
                products += others * swing[t];
                squares += others * others;
                own += swing[t] * swing[t];
                count++;
            }
        }
        // The level takes about a window to change, so that many days are one piece of evidence.
        double doubt = SWING_SIGNIFICANCE * own / squares / Math.max(1, (double) count / WINDOW);
        double slope = products / squares;
        swingShare = slope > 0 ? Math.min(1, Samples.garrote(slope, doubt)) : 0;
    }

    /** @param plain the labels without the weekday and all other effects */
    private void fitSurges(double[] plain) {
        double[] usual = Samples.of(
                plain.length / SURGE_WINDOW + 1,
                part -> Samples.median(plain, part * SURGE_WINDOW - QUARTER / 2, part * SURGE_WINDOW + QUARTER / 2));
        surges = Samples.of(
                plain.length,
                t -> Samples.median(plain, t - SURGE_WINDOW / 2, t + SURGE_WINDOW / 2 + 1) / usual[t / SURGE_WINDOW]
                        - 1);
        // Of a bell curve, three in four lie within 1.15 deviations.
        surgeNoise = Math.pow(Samples.sizeQuantile(surges, 0.75) / 1.15, 2);
    }

    /** What surges in the other years foretell of a day, beyond {@link #ofYear}'s swing. */
    double surgeOn(long day) {
        double[] others = inOtherYears(surges, (int) (day - firstDay));
        int count = Samples.count(others);
        double middle = count == 2
                ? Math.abs(others[0]) < Math.abs(others[1]) ? others[0] : others[1]
                : Samples.quantile(others, 0.5);
        double surge = Samples.garrote(middle, SURGE_SIGNIFICANCE * surgeNoise / count);
        return count > 1 ? surge : ONCE * Math.max(0, surge);
    }

    private static double[] inOtherYears(double[] values, int position) {
        return IntStream.iterate(
                        -(int) (position / YEAR),
                        years -> position + years * YEAR < values.length - 1,
                        years -> years + 1)
                .filter(years -> years != 0)
                .map(years -> (int) Math.round(position + years * YEAR))
                .filter(t -> t >= 0)
                .mapToDouble(t -> values[t])
                .filter(value -> !Double.isNaN(value))
                .toArray();
    }

    private double swingAt(int position) {
        return swingShare == 0 ? 0 : swingShare * swingOfOtherYears(position);
    }

    private double swingOfOtherYears(int position) {
        double sum = 0;
        int count = 0;
        for (int years = -(int) (position / YEAR); position + years * YEAR < swing.length - 1; years++) {
            int t = (int) Math.round(position + years * YEAR);
            if (years != 0 && t >= 0) {
                sum += swing[t];
                count++;
            }
        }
        return count == 0 ? 0 : sum / count;
    }

    /** Of holidays and dates, on a day that is counted from 1970. */
    double ofDate(long day) {
        double effect = 0;
        for (Layer layer : layers) {
            effect += effect(layer, (int) (day - firstDay));
        }
        return multiplies ? Math.max(-1, effect) : effect;
    }

    /** Of the time of year. A past day's rests on the other years alone, so that trials on it are fair. */
    double ofYear(long day) {
        double effect = swingAt((int) (day - firstDay)) + surgeOn(day);
        return multiplies ? Math.max(LEAST_USUAL - 1, effect) : effect;
    }

    /** NaN if the effect is so strong that the label says little of the level. */
    double remove(double label, double effect) {
        return !multiplies ? label - effect : 1 + effect < LEAST_TELLING ? Double.NaN : label / (1 + effect);
    }

    double apply(double label, double effect) {
        return multiplies ? label * (1 + effect) : label + effect;
    }
}
