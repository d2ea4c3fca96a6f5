package io.otol.core.internal.alert;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.codec.StateStream;
import org.jspecify.annotations.Nullable;

/** What stands behind an {@code Alert}. */
public record AlertData(
        boolean opens,
        Kind kind,
        long time,
        long since,
        double y,
        double prediction,
        double score,
        String message,
        @Nullable Reason reason) {
    /** A blank one, to be read into. */
    private static final AlertData NONE = new AlertData(true, Kind.SPIKE, 0, 0, 0, 0, 0, "", null);

    /** Stored by name. */
    public enum Kind {
        SPIKE,
        DIP,
        LEVEL,
        NOISE,
        SILENCE,
        LIMIT
    }

    public enum Reason {
        RECOVERED,
        ACCEPTED,
        SUPERSEDED,
        GIVEN_UP
    }

    /** The alert that closes this one at a label. */
    public AlertData closed(Reason why, long at, double label, double expected, double scored, String said) {
        return new AlertData(false, kind, at, since, label, expected, scored, said, why);
    }

    /** The same without a label. */
    public AlertData closed(Reason why, long at) {
        return closed(
                why,
                at,
                Double.NaN,
                Double.NaN,
                Double.NaN,
                why == Reason.ACCEPTED ? AlertText.GONE : AlertText.ABANDONED);
    }

    /** Returns the stored one, which opens; null for none. */
    public static @Nullable AlertData transfer(@Nullable AlertData open, StateStream state) {
        AlertData given = requireNonNullElse(open, NONE);
        return !state.flag(open != null)
                ? null
                : new AlertData(
                        true,
                        Kind.valueOf(state.text(given.kind.name())),
                        state.bits(given.time),
                        state.bits(given.since),
                        state.number(given.y),
                        state.number(given.prediction),
                        state.number(given.score),
                        state.text(given.message),
                        state.flag(given.reason != null) ? Reason.SUPERSEDED : null);
    }
}
