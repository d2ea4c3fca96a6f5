package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/** Makes incidents of a key's scores, and says which of their labels the model should not learn. */
public final class IncidentTracker {
    /** An incident goes on while scores reach this share of the one that opens it. */
    private static final double HYSTERESIS = 0.6;

    /** It also goes on while labels keep this share of their distance from the {@link Baseline}, in case the model has followed them. */
    private static final double REMAINDER = 0.4;

    /** A miss under this share of the incident's may only show that the key has moved on meanwhile. */
    private static final double STALE = 0.4;

    /** It ends after so many ordinary labels in a row. */
    private static final int CALM = 8;

    /** It has got much worse at so many times the largest miss of its first few labels. */
    private static final double WORSE = 4;

    private static final int FIRST_LABELS = 3;

    /** The next incident needs a score that is higher by this share, which fades within about so many labels. */
    private static final double AFTERMATH = 1;

    private static final double AFTERMATH_MEMORY = 40;

    /** After a lasting change the model is catching up for so long, and so many labels. */
    private static final long UNSETTLED = 2 * Cadence.DAY;

    private static final int UNSETTLED_LABELS = 24;

    /** A change has become usual after a day and the first of these numbers of labels, or without times after the second. */
    private static final int FEWEST_FOR_USUAL = 8;

    private static final int USUAL_WITHOUT_TIMES = 48;

    /** A label that is stuck, as in an outage, takes so many times as long. */
    private static final int LONG_WAIT = 7;

    /** An incident is expected to go on for about so many times as long again. */
    private static final double LIFE = 8;

    /** A leap undoes a change if it leaves less than this share of that. */
    private static final double UNDONE = 0.2;

    private final double threshold;
    private final Spell spell = new Spell(CALM);

    /** Whether one label began the incident, and not a running mean. */
    private boolean beganByItself;

    /** Whether it is about where the labels lie, and not about how they vary. */
    private boolean isShift;

    /** Whether its label has not moved for most of it. */
    private boolean isStuck;

    /** Its latest miss that was off, and how many in a row have lain on the other side than its alert says. */
    private double departure;

    private int opposed;

    /** Its first label, and that one's distance from the baseline. */
    private double firstLabel;

    private double distance;

    /** The largest misses that it has been reported with, above and below. */
    private final double[] reported = new double[2];

    private boolean isUpward;

    private float aftermath;

    /** When the last change was accepted, how many ordinary labels have come since, and whether the model is still catching up. */
    private long changed = Spell.NO_TIME;

    private int sinceChange;
    private boolean isUnsettled;

    /** The last change that was accepted; 0 once it has been undone or forgotten. */
    private double change;

    /** What a label makes of its key. */
    public enum Phase {
        ORDINARY,
        /** It begins an incident, or is odd enough to have begun the one that is going on. */
        ODD,
        /** It is any other label of an incident. */
        ONGOING,
        /** The incident has got much worse, or has changed its side. */
        ESCALATED,
        /** It ends an incident, and the key is as it was. */
        RECOVERED,
        /** The key's present state is its usual one from now on. */
        ACCEPTED
    }

    /** @param threshold the score that opens an incident */
    public IncidentTracker(double threshold) {
        this.threshold = threshold;
    }

    /** The score from which the next label belongs to an incident. */
    public double bar() {
        return threshold * (spell.isOn() ? HYSTERESIS : 1 + aftermath);
    }

    public boolean isOn() {
        return spell.isOn();
    }

    /** Whether the key is off, and has been for so long that this is no part of a routine. */
    public boolean isLong(long time) {
        return departure != 0 && spell.isOn() && spell.age() > 2 * CALM && spell.millisAt(time) > Cadence.DAY / 2;
    }

    /** Whether the model is still catching up with a lasting change. */
    public boolean isUnsettled() {
        return isUnsettled;
    }

    /** When the incident began, or last escalated. */
    public long start() {
        return spell.start();
    }

    public boolean hasLasted(long millis, long time) {
        return spell.hasLasted(millis, time);
    }

    /** How far the labels are expected to lie from the predictions so many steps on.  */
    public double departureAfter(double steps) {
        return spell.isOn() && isShift ? departure * spell.age() / (spell.age() + steps / LIFE) : 0;
    }

    /** Changes nothing. */
    public boolean withholds(Anomaly anomaly) {
        return anomaly.ownScore >= bar() && !(spell.isOn() ? isReturn(anomaly) : undoesChange(anomaly));
    }

    /** Whether the label is back at the baseline, and it is the model that is off: it has followed the incident, or has stood still through it. */
    private boolean isReturn(Anomaly anomaly) {
        double left = Math.abs(anomaly.label - anomaly.baseline);
        boolean hasFollowed = anomaly.departure() * distance < 0
                && left < Math.max(anomaly.band, REMAINDER * Math.abs(distance))
                && left < REMAINDER * anomaly.miss();
        return isShift && (hasFollowed || (left < anomaly.band && anomaly.miss() < STALE * reported[isUpward ? 0 : 1]));
    }

    private boolean undoesChange(Anomaly anomaly) {
        return Math.abs(anomaly.departure() + change) < UNDONE * Math.abs(change);
    }

    private boolean isOffBaseline(Anomaly anomaly) {
        return isShift
                && (anomaly.label - anomaly.baseline) * Math.signum(distance)
                        > Math.max(anomaly.band, REMAINDER * Math.abs(distance));
    }

    /** @param time {@link Long#MIN_VALUE} if the label has none that can be trusted */
    public Phase observe(Anomaly anomaly, long time) {
        if (!spell.isOn()) {
            return anomaly.score >= bar() ? begin(anomaly, time) : settle(time);
        }
        // The running means would echo an outlier for long after the key is ordinary again.
        boolean isOffModel = (beganByItself ? anomaly.ownScore : anomaly.score) >= bar() && !isReturn(anomaly);
        if (anomaly.isExcused() || !(isOffModel || isOffBaseline(anomaly))) {
            departure = 0;
            if (!spell.addCalm()) {
                return Phase.ONGOING;
            }
            aftermath = (float) AFTERMATH;

            return Phase.RECOVERED;
        }
        boolean isOdd = isOffModel && anomaly.score >= threshold;
        spell.addOff(time, isOdd);
        departure = anomaly.departure();
        if (isOdd && escalates(anomaly)) {
            spell.restart(time);
            report(anomaly);
            return Phase.ESCALATED;
        }
        if (spell.age() <= FIRST_LABELS) {
            noteSize(anomaly);
        }
        boolean wasStuck = isStuck;
        isStuck = spell.age() > FIRST_LABELS && 2 * anomaly.value(Signal.FLAT) >= spell.age();
        if (wasStuck && !isStuck) {
            // What it does now has only just begun.
            spell.restart(time);
        }
        if (hasBecomeUsual(time)) {
            change = isShift ? anomaly.label - anomaly.baseline : 0;
            return accept(time);
        }
        return isOdd ? Phase.ODD : Phase.ONGOING;
    }

    private Phase settle(long time) {
        spell.addCalm();
        aftermath *= (float) (1 - 1 / AFTERMATH_MEMORY);

        if (isUnsettled || change != 0) {
            sinceChange++;
            isUnsettled = isUnsettled && !hasSettled(1, time);
            // In the end the old level is as strange as any other.
            change = hasSettled(LONG_WAIT, time) ? 0 : change;
        }
        return Phase.ORDINARY;
    }

    private boolean hasSettled(int times, long time) {
        return sinceChange >= times * UNSETTLED_LABELS
                && (changed == Spell.NO_TIME || time >= changed + times * UNSETTLED);
    }

    private Phase begin(Anomaly anomaly, long time) {
        if (undoesChange(anomaly)) {
            change = 0;
            return accept(time);
        }
        spell.addOff(time, true);
        Arrays.fill(reported, 0);
        distance = 0;
        departure = anomaly.departure();
        report(anomaly);
        return Phase.ODD;
    }

    private void report(Anomaly anomaly) {
        beganByItself = !anomaly.cause.family().isMean();
        isShift = anomaly.cause.opposite() != anomaly.cause;
        isUpward = anomaly.isUpward();
        firstLabel = anomaly.label;
        double own = anomaly.label - anomaly.baseline;
        // An incident that gets worse is over only when its first part is. A baseline on the other side cannot tell
        // when that is.
        distance = own > 0 != isUpward ? 0 : own * distance > 0 ? distance : own;
        opposed = 0;
        isStuck = false;
        noteSize(anomaly);
    }

    private void noteSize(Anomaly anomaly) {
        int side = anomaly.departure() > 0 ? 0 : 1;
        reported[side] = Math.max(reported[side], anomaly.miss());
    }

    /** Labels that swing both ways change their side only once, unless they stay on the other. */
    private boolean escalates(Anomaly anomaly) {
        if (anomaly.ownScore < threshold) {
            return false;
        }
        boolean isUp = anomaly.departure() > 0;
        double known = reported[isUp ? 0 : 1];
        opposed = isShift && isUp != isUpward ? opposed + 1 : 0;
        // A dead key's miss grows each morning, while nothing has got worse.
        return opposed >= CALM
                || (anomaly.miss() > WORSE * known && (anomaly.label - firstLabel) * (isUp ? 1 : -1) > known);
    }

    private boolean hasBecomeUsual(long time) {
        int wait = isStuck ? LONG_WAIT : 1;
        return time == Spell.NO_TIME
                ? spell.age() >= wait * USUAL_WITHOUT_TIMES
                : spell.age() >= FEWEST_FOR_USUAL && spell.millisAt(time) >= wait * Cadence.DAY;
    }

    private Phase accept(long time) {
        changed = time;
        sinceChange = 0;
        isUnsettled = true;
        spell.end();
        return Phase.ACCEPTED;
    }

    /** Ends an incident that is no longer followed. */
    public void abandon() {
        spell.end();
    }

    public void transfer(StateStream state) {
        spell.transfer(state);
        beganByItself = state.flag(beganByItself);
        aftermath = state.single(aftermath);
        isUnsettled = state.flag(isUnsettled);
        change = state.number(change);
        if (isUnsettled || change != 0) {
            changed = state.bits(changed);
            sinceChange = state.size(sinceChange);
        }
        if (spell.isOn()) {
            isShift = state.flag(isShift);
            isUpward = state.flag(isUpward);
            isStuck = state.flag(isStuck);
            opposed = state.size(opposed);
            departure = state.number(departure);
            firstLabel = state.number(firstLabel);
            distance = state.number(distance);
            state.numbers(reported, 0, reported.length);
        }
    }
}
