package io.otol.core.internal.ensemble;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import java.util.Arrays;

/**
 * Decides when a member of an {@link Ensemble} that has had little weight stops running, which saves its time and its
 * state, and when it is tried again. It depends only on the key's own events.
 */
final class SleepSchedule {
    /** In events. Shares move slowly, and a review costs as much as mixing. */
    private static final int REVIEW_EVERY = 4;
    /** A member's usual share has a memory of 32 reviews, so that a bad stretch does not put it to sleep. */
    private static final double SHARE_RATE = 1.0 / 32;

    /** The usual share that a member wakes with. It gives it some 170 events to prove itself. */
    private static final double FRESH = 0.3;

    /** Below this usual share a member falls asleep: about half of an even share among six. */
    private static final double IDLE = 0.08;

    /** A member that is of no use then runs for about a seventh of the time. */
    private static final int SLEEP_EVENTS = 1000;

    /** All wake when the latest errors are so many times the usual ones. */
    private static final double ALARM = 1.4;

    /** The usual error has a memory of 100 reviews, far longer than that of the latest errors. */
    private static final double ERROR_RATE = 0.01;

    /** For a member that is awake, its usual share. For a sleeper, minus the events that it has left to sleep. */
    private final double[] standings;

    private double usualError;

    SleepSchedule(int members) {
        standings = new double[members];
        Arrays.fill(standings, FRESH);
    }

    /** Whether the members are to be reviewed, given the size of the latest errors. */
    boolean isDue(long round, double error) {
        return round % REVIEW_EVERY == 0 || isAlarmedBy(error);
    }

    boolean isAlarmedBy(double error) {
        return error > ALARM * usualError;
    }

    void observe(long round, double error) {
        if (round % REVIEW_EVERY == 0) {
            usualError = Ewma.next(usualError, error, Math.max(ERROR_RATE, (double) REVIEW_EVERY / round));
        }
    }

    boolean isAsleep(int member) {
        return standings[member] < 0;
    }

    /** Moves on a member that may sleep, given its share of the mix. */
    void review(int member, double share, boolean alarmed) {
        double standing = standings[member];
        if (standing < 0) {
            standings[member] = alarmed || standing + REVIEW_EVERY >= 0 ? FRESH : standing + REVIEW_EVERY;
        } else {
            standing = Ewma.next(standing, share, SHARE_RATE);
            standings[member] = standing < IDLE && !alarmed ? -SLEEP_EVENTS : standing;
        }
    }

    void transfer(StateStream state) {
        state.numbers(standings, 0, standings.length);
        usualError = state.number(usualError);
    }
}
