package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import org.jspecify.annotations.Nullable;

/** Makes incidents of a key's scores, and says which of their labels the model should not learn. */
public final class IncidentTracker {
    /** An incident goes on while scores reach this share of the one that opens it. */
    private static final double HYSTERESIS = 0.6;

    /** It ends after so many ordinary labels in a row. */
    private static final int CALM = 8;

    /** The next then needs a score that is higher by this share, which stops flapping. After a lasting change the model needs time. */
    private static final double AFTER_RECOVERY = 0.6;

    private static final double AFTER_CHANGE = 5.8;

    /** While the model catches up with a change, the next incident needs so many times the score of its latest misses. */
    private static final double CATCHING_UP = 2.1;

    /** In labels: how fast that share fades. */
    private static final double AFTERMATH_MEMORY = 24;

    /** A change has become usual after a day's labels, but no fewer or more than these. */
    private static final int SOONEST_USUAL = 8;

    private static final int LATEST_USUAL = 96;
    private static final int USUAL_WITHOUT_TIMES = 48;

    /** A label that is stuck, as in an outage, takes so many times as long. A key that has changed stays unsettled for as long. */
    private static final int LONG_WAIT = 7;

    private final double threshold;
    private final PastIncidents past = new PastIncidents();

    /** The labels of the incident that is going on; 0 if there is none. */
    private int age;

    private int calm;
    private boolean guardsModel;
    private boolean isRoutine;

    /** Whether one label began the incident, and not a running mean. */
    private boolean beganByItself;

    private float aftermath;

    /** For so many more labels the model learns all, since the key may be going back to its old level. */
    private int unsettled;

    /** What a label makes of its key. */
    public enum Phase {
        ORDINARY,
        /** It begins an incident, or is odd enough to have begun the one that is going on. */
        ODD,
        /** It is any other label of an incident, or one of an incident that comes every day. */
        ONGOING,
        /** It ends an incident, and the key is as it was. */
        RECOVERED,
        /** It ends an incident that has lasted long enough to be the key's usual state. */
        ACCEPTED
    }

    /** @param threshold the score that opens an incident */
    public IncidentTracker(double threshold) {
        this.threshold = threshold;
    }

    /** The score from which the next label belongs to an incident. */
    public double bar() {
        return threshold * (age > 0 ? HYSTERESIS : 1 + aftermath);
    }

    /** Changes nothing. */
    public boolean withholds(Anomaly anomaly) {
        return anomaly.ownScore >= bar() && (age > 0 ? guardsModel : wouldGuard(anomaly));
    }

    /** What comes back with the clock may be a season, and the model must be let learn it. */
    private boolean wouldGuard(Anomaly anomaly) {
        return unsettled == 0 && !past.recurs(anomaly);
    }

    public Phase observe(Anomaly anomaly) {
        // The running means would echo an outlier for long after the key is ordinary again.
        boolean isActive = (age > 0 && beganByItself ? anomaly.ownScore : anomaly.score) >= bar();
        if (age == 0 && !isActive) {
            aftermath *= (float) (1 - 1 / AFTERMATH_MEMORY);
            if (unsettled > 0) {
                aftermath = (float) Math.max(aftermath, catchingUp(anomaly));
            }
            unsettled = Math.max(0, unsettled - 1);
            return Phase.ORDINARY;
        }
        if (age == 0) {
            beganByItself = !anomaly.cause.family().isMean();
            guardsModel = wouldGuard(anomaly);
            isRoutine = past.isRoutine(anomaly);
            past.add(anomaly);
        }
        age++;
        calm = isActive ? 0 : calm + 1;
        if (calm >= CALM) {
            return end(Phase.RECOVERED, AFTER_RECOVERY);
        }
        int usualAfter = usualAfter(anomaly.moment);
        if (isActive && age >= (anomaly.isStuck ? LONG_WAIT * usualAfter : usualAfter)) {
            unsettled = LONG_WAIT * usualAfter;
            return end(Phase.ACCEPTED, Math.max(AFTER_CHANGE, catchingUp(anomaly)));
        }
        return isActive && anomaly.score >= threshold && !isRoutine ? Phase.ODD : Phase.ONGOING;
    }

    private double catchingUp(Anomaly anomaly) {
        return CATCHING_UP * anomaly.score / threshold - 1;
    }

    private Phase end(Phase how, double caution) {
        age = 0;
        aftermath = (float) Math.max(aftermath, caution);
        return how;
    }

    private static int usualAfter(@Nullable Moment moment) {
        return moment == null || !moment.cadence().isKnown()
                ? USUAL_WITHOUT_TIMES
                : (int) Math.max(
                        SOONEST_USUAL,
                        Math.min(LATEST_USUAL, Cadence.DAY / moment.cadence().millis()));
    }

    public void transfer(StateStream state) {
        past.transfer(state);
        age = state.size(age);
        calm = state.size(calm);
        guardsModel = state.flag(guardsModel);
        isRoutine = state.flag(isRoutine);
        beganByItself = state.flag(beganByItself);
        aftermath = state.single(aftermath);
        unsettled = state.size(unsettled);
    }
}
