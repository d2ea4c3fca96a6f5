package io.otol.core.internal.forecast;

import io.otol.core.part.Holidays;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.function.LongToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the ways of counting a month's days by which labels differ: paydays, billing days, and the rush before a month ends. */
final class DaysOfMonth {
    /** Of the open days, so many at each end of a month are told apart. */
    private static final int OUTER = 3;

    /** Kinds of day are numbered from 0 to below this. */
    private static final int KINDS = 35;

    /** In variances. A kind's mean must explain the first to count, and those that do must explain the second beyond that. */
    private static final double KIND_PENALTY = 5;

    private static final double WAY_PENALTY = 15;

    private final long firstDay;
    private final boolean[] isWeekdayOpen = new boolean[7];
    private final LongPredicate isClosedHoliday;
    private final List<LongToIntFunction> untried;

    /** @param rest by day; NaN where there is no label, or the usual one is about 0 */
    DaysOfMonth(double[] labels, double[] rest, long firstDay, @Nullable Holidays holidays) {
        this.firstDay = firstDay;
        IntPredicate wasOpen = t -> !Double.isNaN(rest[t]) && labels[t] != 0;
        for (int weekday = 0; weekday < 7; weekday++) {
            isWeekdayOpen[Math.floorMod(firstDay + weekday, 7)] =
                    mostly(IntStream.iterate(weekday, t -> t < rest.length, t -> t + 7), wasOpen);
        }
        LongPredicate isHoliday = day -> holidays != null && holidays.nameOn(LocalDate.ofEpochDay(day)) != null;
        isClosedHoliday =
                mostly(IntStream.range(0, rest.length).filter(t -> isHoliday.test(firstDay + t)), wasOpen.negate())
                        ? isHoliday
                        : day -> false;
        untried = new ArrayList<>(List.of(
                day -> sinceStart(day),
                day -> untilEnd(day),
                day -> openDays(day, -1, sinceStart(day)),
                day -> openDays(day, 1, untilEnd(day)),
                day -> sinceStart(day) / 7 * 7 + Math.floorMod(day, 7),
                day -> untilEnd(day) < 7 ? Math.floorMod(day, 7) : -1));
    }

    private static boolean mostly(IntStream days, IntPredicate test) {
        return days.map(t -> test.test(t) ? 1 : -1).sum() > 0;
    }

    private static int sinceStart(long day) {
        return LocalDate.ofEpochDay(day).getDayOfMonth() - 1;
    }

    private static int untilEnd(long day) {
        LocalDate date = LocalDate.ofEpochDay(day);
        return date.lengthOfMonth() - date.getDayOfMonth();
    }

    /** How many open days lie between an open one and its month's edge; −1 for a day that is closed, or not among the outer ones. */
    private int openDays(long day, int direction, int toEdge) {
        int open = 0;
        for (int away = 1; away <= toEdge && open < OUTER; away++) {
            open += isOpen(day + (long) direction * away) ? 1 : 0;
        }
        return open < OUTER && isOpen(day) ? open : -1;
    }

    private boolean isOpen(long day) {
        return isWeekdayOpen[Math.floorMod(day, 7)] && !isClosedHoliday.test(day);
    }

    /** The way that explains most of the rest, among those not yet given; null if none does. It gives a day's kind, or −1. */
    @Nullable
    LongToIntFunction next(double[] rest, double noise) {
        LongToIntFunction best = null;
        double most = WAY_PENALTY;
        for (LongToIntFunction way : untried) {
            double gain = gain(way, rest, noise);
            if (gain > most) {
                most = gain;
                best = way;
            }
        }
        untried.remove(best);
        return best;
    }

    private double gain(LongToIntFunction way, double[] rest, double noise) {
        double[] counts = new double[KINDS];
        double[] sums = new double[KINDS];
        double[] squares = new double[KINDS];
        for (int t = 0; t < rest.length; t++) {
            int kind = Double.isNaN(rest[t]) ? -1 : way.applyAsInt(firstDay + t);
            if (kind >= 0) {
                counts[kind]++;
                sums[kind] += rest[t];
                squares[kind] += rest[t] * rest[t];
            }
        }
        double gain = 0;
        for (int kind = 0; kind < KINDS; kind++) {
            if (counts[kind] > 2) {
                double explained = sums[kind] * sums[kind] / counts[kind];
                // One wild day, such as a holiday, does not make its day of the month special.
                double doubt = Math.max(noise, (squares[kind] - explained) / (counts[kind] - 1));
                gain += Math.max(0, explained - KIND_PENALTY * doubt) / (noise + Double.MIN_NORMAL);
            }
        }
        return gain;
    }
}
