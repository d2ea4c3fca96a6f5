package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.math.Ewma;
import java.time.LocalDate;
import java.util.stream.Stream;

/** A departure from the predictions that may come back with the clock, such as a nightly job or the billing on each 1st. Times are local. */
final class Routine implements Stored {
    /** For steps up to this long, so much earlier or later is the same time. */
    private static final long SAME_TIME = 10 * Cadence.MINUTE;

    /** It lasts at most its cycle over this. What lasts longer is for the model's seasons. */
    private static final int LONGEST = 5;

    /** Two departures are alike within this factor. */
    private static final double LIKE = 2;

    /** At its time, a label may lie this share of its size to the other side. */
    private static final double SHORTFALL = 0.2;

    /** It is expected once it has come so often, and is missed once it has come one more time. */
    private static final int FEWEST = 2;

    /** Once the model has foreseen it so many times in a row, the model also finds its absence. */
    private static final int FORESEEN = 10;

    /** How it comes round. Stored by position. */
    enum Cycle {
        UNKNOWN(Cadence.MONTH, 1),
        /** It may leave out any days of a week. */
        DAY(Cadence.DAY, 7),
        WEEK(Cadence.WEEK, 3),
        MONTH(Cadence.MONTH, 3),
        MONTH_END(Cadence.MONTH, 3);

        final long millis;

        /** After so many turns without it, a routine is forgotten. */
        final int turnsKept;

        Cycle(long millis, int turnsKept) {
            this.millis = millis;
            this.turnsKept = turnsKept;
        }

        /** The turn of a start that is nearest to a time. */
        long nearest(long start, long local) {
            long turns = Math.round((double) (local - start) / millis);
            if (this != MONTH && this != MONTH_END) {
                return start + turns * millis;
            }
            LocalDate date = Cadence.date(start).plusMonths(turns);
            return (this == MONTH ? date : date.withDayOfMonth(date.lengthOfMonth())).toEpochDay() * Cadence.DAY
                    + Math.floorMod(start, Cadence.DAY);
        }
    }

    private Cycle cycle = Cycle.UNKNOWN;
    private int times = 1;
    private int foreseen;

    // Of its latest turn.
    private long start;
    private long length;

    /** The mean of its labels. */
    private double level;

    /** How far that lies from what the key does without it. */
    private double size;

    /** A bit for each day of the week on which it did not come the last time. A longer cycle uses the first. */
    private int skipped;

    /** The turn that was found missing last, and whether that was news. */
    private long missed;

    private boolean wasMissExpected;

    /** A blank one, to be read into. */
    Routine() {}

    Routine(long start, double label, double without) {
        this.start = start;
        level = label;
        size = label - without;
    }

    /** What is forgotten first has the least. */
    double worth() {
        return times < FEWEST ? Math.abs(size) : Double.POSITIVE_INFINITY;
    }

    boolean isStale(long local) {
        return foreseen >= FORESEEN
                || Math.abs(local - start) > (times > FEWEST ? cycle.turnsKept : 1) * cycle.millis + 3 * Cadence.DAY;
    }

    boolean isOutgrownBy(double change) {
        return change > SHORTFALL * Math.abs(size);
    }

    /** Whether the model's own seasons could learn it. */
    boolean isSeasonal(Cadence cadence) {
        return cycle.millis == Period.shortestFor(cadence).millis();
    }

    private static long slack(Moment moment) {
        return moment.cadence().millis() <= SAME_TIME ? SAME_TIME : 0;
    }

    private boolean isWithin(long turn, Moment moment) {
        long slack = slack(moment) + moment.cadence().millis() / 2;
        return moment.local() >= turn - slack
                && moment.local() <= turn + Math.min(length + length / 2, cycle.millis / LONGEST) + slack;
    }

    private long turnOf(Cycle assumed, Moment moment) {
        return assumed == Cycle.UNKNOWN ? start : assumed.nearest(start, moment.local() - length / 2);
    }

    /** 0 is what the key does without it, and 1 its own level. */
    private double share(double label) {
        return 1 + (label - level) / size;
    }

    private boolean isLike(double label) {
        return share(label) >= 1 / LIKE && share(label) <= LIKE;
    }

    /** Whether it is due, and the label lies between what the key does without it and with it. */
    boolean explains(Moment moment, double label) {
        if (times < FEWEST) {
            return false;
        }
        long turn = turnOf(cycle, moment);
        return (times > FEWEST || turn == cycle.nearest(start, start + cycle.millis))
                && isWithin(turn, moment)
                && share(label) <= LIKE
                && share(label) >= -SHORTFALL;
    }

    private boolean isLater(long turn) {
        return turn - start > cycle.millis / 2;
    }

    private boolean isOverdue(long turn, Moment moment, double label) {
        return isLater(turn)
                && isWithin(turn, moment)
                && moment.local() >= turn + slack(moment) - moment.cadence().millis() / 2
                && share(label) < 1 / LIKE;
    }

    private int bitOf(long turn) {
        return cycle == Cycle.DAY ? 1 << (Cadence.sinceMonday(turn) / Cadence.DAY) : 1;
    }

    private boolean isMissExpected(long turn) {
        return turn == missed ? wasMissExpected : times <= FEWEST || missed > start || (skipped & bitOf(turn)) != 0;
    }

    /** The label that it should have brought by now; NaN unless it is missing. */
    double missing(Moment moment, double label) {
        if (times <= FEWEST) {
            return Double.NaN;
        }
        long turn = turnOf(cycle, moment);
        return isOverdue(turn, moment, label) && !isMissExpected(turn) ? level : Double.NaN;
    }

    /**
     * Takes in a label, and says whether that is one of its own.
     *
     * @param without what the label would be without it
     * @param miss its distance from the model's own prediction
     * @param isLarge whether the label lies far from what was expected
     */
    boolean observe(Moment moment, double label, double without, double miss, boolean isLarge) {
        boolean comes = isLike(label) && (label - without) / size >= 1 / LIKE / LIKE;
        if (isLarge && comes && isWithin(start, moment)) {
            foreseen = 0;
            // Only an unbroken run makes it longer.
            length = moment.local() - start - length < 2 * moment.cadence().millis()
                    ? Math.max(length, moment.local() - start)
                    : length;
            level = Ewma.over(
                    level,
                    label,
                    2
                            + (double) Math.abs(moment.local() - start)
                                    / moment.cadence().millis());
            return true;
        }
        if ((isLarge || miss > Math.abs(size) / LIKE) && times >= FEWEST && isWithin(turnOf(cycle, moment), moment)) {
            foreseen = 0;
        }
        if (cycle == Cycle.UNKNOWN) {
            cycle = isLarge && comes ? cycleThatFits(moment) : cycle;
            if (cycle == Cycle.UNKNOWN) {
                return false;
            }
        }
        long turn = turnOf(cycle, moment);
        if (isLater(turn) && isWithin(turn, moment) && ((times > FEWEST && !isLarge) ? isLike(label) : comes)) {
            times = Math.min(FEWEST + 1, times + 1);
            foreseen++;
            skipped &= ~bitOf(turn);
            // Halfway, so that one early or late start does not move it.
            start = turn + Math.max(-slack(moment), Math.min(slack(moment), moment.local() - turn)) / 2;
            level = (level + label) / 2;
            return true;
        }
        if (isOverdue(turn, moment, label)) {
            wasMissExpected = isMissExpected(turn);
            missed = turn;
            skipped |= bitOf(turn);
        }
        return false;
    }

    private Cycle cycleThatFits(Moment moment) {
        return Stream.of(Cycle.DAY, Cycle.WEEK, Cycle.MONTH_END, Cycle.MONTH)
                .filter(each -> each.millis > moment.cadence().millis()
                        && each.millis > 2 * length
                        && each.nearest(start, start) == start)
                .filter(each -> Math.round((double) (turnOf(each, moment) - start) / each.millis) == 1
                        && isWithin(turnOf(each, moment), moment))
                .findFirst()
                .orElse(Cycle.UNKNOWN);
    }

    @Override
    public void transfer(StateStream state) {
        cycle = state.constant(cycle);
        times = state.size(times);
        foreseen = state.size(foreseen);
        start = state.signed(start);
        length = state.count(length);
        level = state.number(level);
        size = state.number(size);
        skipped = state.size(skipped);
        missed = state.signed(missed);
        wasMissExpected = state.flag(wasMissExpected);
    }
}
