package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.codec.StateStream;

/** A stretch of labels of which some are off. It knows how long it has lasted, and when it is over. Bursts that keep coming are one spell. */
final class Spell {
    static final long NO_TIME = Long.MIN_VALUE;

    /** A burst within so long of the last one shows that more may come. Without times, so many labels. */
    private static final long SOON = Cadence.HOUR;

    private static final int SOON_WITHOUT_TIMES = 32;

    /** The spell then outlasts so many times the calm between the two. */
    private static final int GAPS = 2;

    private final int leastCalm;

    /** Its labels, and those of them that were off; 0 between two spells. */
    private int age;

    private int off;

    /** The labels since the last that was off, and how many end the spell. */
    private int calm = Integer.MAX_VALUE;

    private int patience;

    private long start = NO_TIME;
    private long lastOff = NO_TIME;

    /** @param leastCalm so many ordinary labels in a row end it */
    Spell(int leastCalm) {
        this.leastCalm = leastCalm;
    }

    boolean isOn() {
        return age > 0;
    }

    boolean hasBeenOff() {
        return calm != Integer.MAX_VALUE;
    }

    int age() {
        return age;
    }

    long start() {
        return start;
    }

    /** {@link Long#MAX_VALUE} for labels without a time. */
    long millisAt(long time) {
        return time == NO_TIME || start == NO_TIME ? Long.MAX_VALUE : time - start;
    }

    /** Whether most of its labels have been off, for so long. */
    boolean hasLasted(long millis, long time) {
        return millis == 0 || (2 * off > age && millisAt(time) >= millis);
    }

    /**
     * Takes in a label that is off, which begins a spell if none is on.
     *
     * @param isBurst whether it is far enough off to have begun one
     */
    void addOff(long time, boolean isBurst) {
        if (age == 0) {
            patience = leastCalm;
        }
        boolean isSoon =
                (time == NO_TIME || lastOff == NO_TIME) ? calm <= SOON_WITHOUT_TIMES : Math.abs(time - lastOff) <= SOON;
        if (isBurst && isSoon) {
            patience = (int) Math.max(patience, Math.min(Integer.MAX_VALUE, (long) GAPS * calm));
        }
        start = age == 0 || start == NO_TIME || (time != NO_TIME && time < start) ? time : start;
        age++;
        off++;
        calm = 0;
        lastOff = time;
    }

    /** Takes in an ordinary label, and says whether that has ended the spell. */
    boolean addCalm() {
        calm = calm == Integer.MAX_VALUE ? calm : calm + 1;
        if (age == 0) {
            return false;
        }
        age++;
        if (calm >= patience) {
            end();
        }
        return age == 0;
    }

    /** Counts its time from this label on. */
    void restart(long time) {
        age = 1;
        off = 1;
        start = time;
    }

    void end() {
        age = 0;
        off = 0;
    }

    void transfer(StateStream state) {
        age = state.size(age);
        off = state.size(off);
        calm = state.size(calm);
        patience = state.size(patience);
        start = state.bits(start);
        lastOff = state.bits(lastOff);
    }
}
