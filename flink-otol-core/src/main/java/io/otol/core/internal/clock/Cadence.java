package io.otol.core.internal.clock;

import io.otol.core.internal.codec.StateStream;
import java.time.LocalDate;

/**
 * A key's step.
 *
 * @param millis its length, or its mean length if it is in months; 0 while it is not known
 * @param months how many calendar months it is, or 0
 * @param regular whether events keep to it, and do not just come about so often
 */
public record Cadence(long millis, int months, boolean regular) {
    public static final long MINUTE = 60_000;
    public static final long HOUR = 60 * MINUTE;
    public static final long DAY = 24 * HOUR;
    public static final long WEEK = 7 * DAY;

    /** A twelfth of the Gregorian year. */
    public static final long MONTH = 2_629_746_000L;

    public static final Cadence UNKNOWN = new Cadence(0, 0, false);

    public boolean isKnown() {
        return millis > 0;
    }

    /** The local time so many steps after another. */
    public long after(long local, int steps) {
        if (months == 0) {
            return local + steps * millis;
        }
        return date(local).plusMonths((long) steps * months).toEpochDay() * DAY + Math.floorMod(local, DAY);
    }

    public static LocalDate date(long local) {
        return LocalDate.ofEpochDay(Math.floorDiv(local, DAY));
    }

    /** How long after Monday's midnight a local time is. */
    public static long sinceMonday(long local) {
        return Math.floorMod(local + 3 * DAY, WEEK);
    }

    /** Returns the stored one. */
    public Cadence transfer(StateStream state) {
        return new Cadence(state.count(millis), state.size(months), state.flag(regular));
    }
}
