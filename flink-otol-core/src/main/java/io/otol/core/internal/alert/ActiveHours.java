package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.codec.StateStream;

/**
 * The quarters of an hour of the week in which a key can be counted on to send. Unlike the calendar of the forecasts, it serves keys
 * with no regular step, and has an answer from the first night on. All times are local.
 */
public final class ActiveHours {
    public static final long QUARTER = 15 * Cadence.MINUTE;

    private static final int IN_A_DAY = (int) (Cadence.DAY / QUARTER);
    private static final int IN_A_WEEK = 7 * IN_A_DAY;
    private static final int SATURDAY = 5 * IN_A_DAY;

    /** So many quarters beside a closed one are not counted on: shops open late, and clocks change. */
    private static final int MARGIN = 4;

    /* A quarter's grade rises with each week in which it was heard, and falls with each in which it was not. */
    private static final int UNKNOWN = 0;
    private static final int SURELY_CLOSED = 1;
    private static final int CLOSED = 2;
    private static final int SURELY_OPEN = 4;

    /** Two grades to a byte. */
    private byte[] grades = new byte[IN_A_WEEK / 2];

    private int closedQuarters;

    /** Whether the quarter that the key is in began during a pause. */
    private boolean beganInPause;

    /** Notes that the key went on until one time, and then paused until another, which may be the same. */
    public void advance(long from, long pausedFrom, long to) {
        long first = Math.floorDiv(from, QUARTER);
        long last = Math.floorDiv(to, QUARTER);
        for (long quarter = Math.max(first, last - IN_A_WEEK); quarter < last; quarter++) {
            grade(
                    inWeek(quarter * QUARTER),
                    (quarter + 1) * QUARTER <= pausedFrom && !(quarter == first && beganInPause));
        }
        beganInPause = (first == last && beganInPause) || (pausedFrom < to && to > last * QUARTER);
    }

    private void grade(int quarter, boolean wasHeard) {
        int old = gradeOf(quarter);
        int next = old != UNKNOWN
                ? Math.max(SURELY_CLOSED, Math.min(SURELY_OPEN, old + (wasHeard ? 1 : -1)))
                : wasHeard ? SURELY_OPEN : CLOSED;
        closedQuarters += (isClosed(next) ? 1 : 0) - (isClosed(old) ? 1 : 0);
        grades[quarter / 2] = (byte) (grades[quarter / 2] ^ ((old ^ next) << (4 * (quarter % 2))));
    }

    private int gradeOf(int quarter) {
        return (grades[quarter / 2] >> (4 * (quarter % 2))) & 0xF;
    }

    private static boolean isClosed(int grade) {
        return grade != UNKNOWN && grade <= CLOSED;
    }

    private static int inWeek(long local) {
        return (int) (Cadence.sinceMonday(local) / QUARTER);
    }

    public boolean everCloses() {
        return closedQuarters > 0;
    }

    public boolean isActive(long local) {
        for (int offset = -MARGIN; offset <= MARGIN; offset++) {
            if (!isOpen(inWeek(local + offset * QUARTER))) {
                return false;
            }
        }
        return true;
    }

    /** In a key's first week a day is taken to be like the others, except that one which closes at all may well close at weekends. */
    private boolean isOpen(int quarter) {
        if (gradeOf(quarter) != UNKNOWN) {
            return gradeOf(quarter) > CLOSED;
        }
        if (quarter >= SATURDAY && everCloses()) {
            return false;
        }
        int best = UNKNOWN;
        for (int same = quarter % IN_A_DAY; same < IN_A_WEEK; same += IN_A_DAY) {
            best = Math.max(best, gradeOf(same));
        }
        return !isClosed(best);
    }

    public void transfer(StateStream state) {
        grades = state.bytes(grades);
        StateStream.check(grades.length == IN_A_WEEK / 2, "its week has the wrong length");
        closedQuarters = state.size(closedQuarters);
        beganInPause = state.flag(beganInPause);
    }
}
