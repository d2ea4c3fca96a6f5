package io.otol.core;

import io.otol.core.internal.alert.AlertData;
import java.io.Serializable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * An incident opens or closes. Its two alerts have the same kind and the same {@code since}. Times are in epoch milliseconds.
 *
 * @param time that of the event that opened or closed it, or at which a silence became too long; or {@link #NO_TIME}
 * @param since when the incident began, or for a silence the time of the last event before it; or {@link #NO_TIME}
 * @param y that event's label; NaN for a silence, like the prediction
 * @param score that event's {@link Outcome#anomaly()}, or a silence's length over the longest that is ordinary
 * @param message one plain sentence
 * @param reason why it closes. One that opens has none, or {@link Reason#SUPERSEDED} if it takes the place of another
 */
public record Alert(
        State state,
        Kind kind,
        long time,
        long since,
        double y,
        double prediction,
        double score,
        String message,
        @Nullable Reason reason)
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
        SILENCE,
        /** A label beyond a limit of your own, or one that is forecast to be. */
        LIMIT,
        /** A job rejects many of its records. */
        REJECTIONS;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Why an alert closes. */
    public enum Reason {
        /** The key is back at what was expected before the incident. */
        RECOVERED,
        /** The change has lasted, and is the key's usual state from now on. */
        ACCEPTED,
        /** The incident has got much worse or has changed its side, and another alert opens for that. */
        SUPERSEDED,
        /** The key's model is dropped. */
        GIVEN_UP;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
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
                data.message(),
                data.reason() == null ? null : Reason.valueOf(data.reason().name()));
    }
}
