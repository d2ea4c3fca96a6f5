package io.otol.core.internal.season;

import static io.otol.core.internal.clock.Cadence.DAY;
import static io.otol.core.internal.clock.Cadence.MINUTE;
import static io.otol.core.internal.clock.Cadence.WEEK;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import java.time.LocalDate;

/**
 * How a period is cut into slots.
 *
 * @param count the slots in one period
 * @param weekendsApart whether Saturday and Sunday have a second set of slots
 * @param early an event that is so many milliseconds early still belongs to the slot that it was meant for
 */
record SeasonalSlots(Period period, int count, boolean weekendsApart, long early) {
    /** Five minutes in a day, and half an hour in a week: finer slots would cost bytes and only add noise. */
    private static final int MOST_IN_A_DAY = 288;

    private static final int MOST_IN_A_WEEK = 336;
    private static final int DATES = 366;
    private static final int WEEKS = 52;
    private static final int MONTHS = 12;

    /** Clocks and schedulers are off by seconds, and seldom by more than this. */
    private static final long EARLIEST = 2 * MINUTE;

    /** One slot for each step, within bounds. A smooth profile has slots that gather more. */
    static SeasonalSlots of(Period period, Cadence cadence, boolean smooth) {
        long steps = Math.round((double) period.millis() / cadence.millis());
        boolean days = cadence.millis() >= DAY;
        long count = switch (period) {
            case DAY -> Math.min(MOST_IN_A_DAY, steps);
            case WEEK -> days ? 7 : Math.min(MOST_IN_A_WEEK, steps);
            case YEAR -> cadence.millis() >= 4 * WEEK ? MONTHS : cadence.millis() >= WEEK || smooth ? WEEKS : DATES;
        };
        long early = cadence.regular() ? Math.min(EARLIEST, cadence.millis() / 4) : 0;
        return new SeasonalSlots(period, (int) count, smooth && period == Period.DAY, early);
    }

    int size() {
        return weekendsApart ? 2 * count : count;
    }

    /** Tells one slot's turn from all other turns of any slot. Its remainder by the count is the slot's place. */
    long turn(long local) {
        long time = local + early;
        if (period != Period.YEAR) {
            long since = time + 3 * DAY;
            // Dividing by a constant is several times faster.
            return period == Period.DAY ? Math.floorDiv(since * count, DAY) : Math.floorDiv(since * count, WEEK);
        }
        if (count == WEEKS) {
            // Counting weeks keeps the holiday weeks of neighbouring years in line.
            return Math.floorDiv(time + 3 * DAY, WEEK);
        }
        LocalDate date = Cadence.date(time);
        int place = count == DATES
                ? date.getMonth().firstDayOfYear(true) + date.getDayOfMonth() - 2
                : date.getMonthValue() - 1;
        return (long) date.getYear() * count + place;
    }

    int slot(long turn) {
        // Turns of the years 1 to 9999 fit an int, which divides faster.
        int periods = Math.floorDiv((int) turn, count);
        boolean weekend = weekendsApart && Math.floorMod(periods, 7) >= 5;
        return (int) turn - periods * count + (weekend ? count : 0);
    }

    /** The slot of another cut of the same period that holds this one's middle. */
    int slotIn(SeasonalSlots other, int slot) {
        return (int) ((slot + 0.5) * other.count / count);
    }
}
