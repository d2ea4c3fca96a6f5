package io.otol.core;

import io.otol.core.internal.alert.AlertData;
import java.io.Serializable;
import java.util.Locale;

/**
 * An incident opens or closes. Its two alerts have the same kind and the same {@code since}. Times are in epoch milliseconds.
 *
 * @param time that of the event that opened or closed it, or at which a silence became too long; or {@link #NO_TIME}
 * @param since when it opened, or for a silence the time of the last event before it; or {@link #NO_TIME}
 * @param y that event's label; NaN for a silence, like the prediction
 * @param score that event's {@link Outcome#anomaly()}, or a silence's length over the longest that is ordinary
 * @param message one plain sentence
 */
public record Alert(
        State state, Kind kind, long time, long since, double y, double prediction, double score, String message)
        implements Serializable {
    /** Where the event had no time. */
    public static final long NO_TIME = Long.MIN_VALUE;

    /** Which end of its incident an alert is. */
    public enum State {
        OPEN,
        CLOSED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** How an incident began. */
    public enum Kind {
        /** A label far above its prediction. */
        SPIKE,
        /** A label far below its prediction. */
        DIP,
        /** Many labels on one side of what was expected. */
        LEVEL,
        /** Labels that vary much more or much less than usual, or not at all. */
        NOISE,
        /** No events. */
        SILENCE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What to alert on. */
    public enum Trigger {
        /** Spikes, and a higher level. More noise counts by the side of its latest label. */
        UP,
        /** Dips, a lower level, less noise and a flat line. */
        DOWN,
        /** Missing events. */
        SILENCE
    }

    /** How readily an incident opens. */
    public enum Sensitivity {
        /** From a score of 1.5. */
        LOW,
        /** From a score of 1. */
        MEDIUM,
        /** From a score of 0.8. */
        HIGH
    }

    /** Whether it opens its incident. */
    public boolean opens() {
        return state == State.OPEN;
    }

    static Alert of(AlertData data) {
        return new Alert(
                data.opens() ? State.OPEN : State.CLOSED,
                Kind.valueOf(data.kind().name()),
                data.time(),
                data.since(),
                data.y(),
                data.prediction(),
                data.score(),
                data.message());
    }
}
