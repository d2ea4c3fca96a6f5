package io.otol.core.internal.clock;

import static io.otol.core.internal.clock.Cadence.DAY;
import static io.otol.core.internal.clock.Cadence.MINUTE;
import static io.otol.core.internal.clock.Cadence.WEEK;

import io.otol.core.internal.codec.StateStream;
import java.util.BitSet;

/** The quarters of an hour in which a key has had events, over its last four to eight weeks. All times are local. */
final class OpeningHours {
    static final long QUARTER = 15 * MINUTE;

    private static final int IN_A_DAY = (int) (DAY / QUARTER);
    private static final long GENERATION = 4 * WEEK;

    /** An event that is a little early belongs to the quarter that it was meant for. */
    private static final long EARLY = 2 * MINUTE;

    private BitSet recent = new BitSet();
    private BitSet older = new BitSet();

    /** The time that it has watched, without outages; the next two are counted in it. */
    private long watched;

    private long newInWeek;
    private long newInDay;

    void add(long local, long gap) {
        long before = watched;
        watched += gap > 4 * DAY ? 0 : gap;
        if (watched / GENERATION != before / GENERATION) {
            older = recent;
            recent = new BitSet();
        }
        int quarter = quarter(local);
        if (!seen(quarter)) {
            newInWeek = watched;
            newInDay = seenOnAnyDay(quarter) ? newInDay : watched;
        }
        recent.set(quarter);
    }

    /** False only if the key plainly has no events then. */
    boolean isOpen(long local, Cadence cadence) {
        if (!cadence.regular() || DAY % cadence.millis() != 0) {
            return true;
        }
        int quarter = quarter(local);
        boolean twoWeeks = watched >= 2 * WEEK - DAY;
        if (twoWeeks && !seenOnDay(quarter / IN_A_DAY)) {
            return false;
        }
        if (cadence.millis() == DAY) {
            return true;
        }
        // While events still turn up in new places, an empty place may be chance.
        if (twoWeeks && watched - newInWeek >= WEEK) {
            return seen(quarter);
        }
        return watched - newInDay < 2 * DAY || seenOnAnyDay(quarter);
    }

    static long restOfQuarter(long local) {
        return QUARTER - Math.floorMod(local + EARLY, QUARTER);
    }

    private static int quarter(long local) {
        return (int) (Cadence.sinceMonday(local + EARLY) / QUARTER);
    }

    private boolean seen(int quarter) {
        return recent.get(quarter) || older.get(quarter);
    }

    private boolean seenOnAnyDay(int quarter) {
        boolean seen = false;
        for (int day = 0; day < 7; day++) {
            seen |= seen(day * IN_A_DAY + quarter % IN_A_DAY);
        }
        return seen;
    }

    private boolean seenOnDay(int day) {
        int from = day * IN_A_DAY;
        return !recent.get(from, from + IN_A_DAY).isEmpty()
                || !older.get(from, from + IN_A_DAY).isEmpty();
    }

    void transfer(StateStream state) {
        recent = BitSet.valueOf(state.bytes(recent.toByteArray()));
        older = BitSet.valueOf(state.bytes(older.toByteArray()));
        watched = state.count(watched);
        newInWeek = state.count(newInWeek);
        newInDay = state.count(newInDay);
    }
}
