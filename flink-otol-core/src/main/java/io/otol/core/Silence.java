package io.otol.core;

import io.otol.core.internal.alert.AlertText;
import io.otol.core.internal.alert.SendingRhythm;
import io.otol.core.internal.clock.Cadence;

/**
 * A stretch without events, as a {@link Heartbeat} sees it. All is in milliseconds, and times count from the epoch.
 *
 * @param since the time of the last event before it
 * @param due when it becomes too long
 * @param end the time of the first event after it, or {@link #NO_END}
 * @param step the usual gap between events
 * @param patience how long it may last, without the hours in which the key is closed
 */
public record Silence(long since, long due, long end, long step, long patience) {
    /** The end of one that goes on. */
    public static final long NO_END = Long.MAX_VALUE;

    /** The alert that opens it at this time. */
    public Alert opened(long time) {
        return alert(Alert.State.OPEN, time, AlertText.silent(time - since, step));
    }

    /** The alert that closes it at its end. */
    public Alert closed() {
        return alert(Alert.State.CLOSED, end, AlertText.heardAgain(end - since));
    }

    /** The alert that closes it at this time, although the key is not back. */
    public Alert accepted(long time) {
        return new Alert(
                Alert.State.CLOSED,
                Alert.Kind.SILENCE,
                time,
                since,
                Double.NaN,
                Double.NaN,
                Double.NaN,
                AlertText.GONE,
                Alert.Reason.ACCEPTED);
    }

    /** The longer silence that shows the key to be gone: a week more, or for a slow key as much as its patience. */
    public Silence untilGone() {
        long more = Math.max(Cadence.WEEK, patience);
        return new Silence(since, due + more, end, step, patience + more);
    }

    private Alert alert(Alert.State state, long time, String message) {
        return new Alert(
                state,
                Alert.Kind.SILENCE,
                time,
                since,
                Double.NaN,
                Double.NaN,
                (double) Math.max(0, time - since) / Math.max(1, due - since),
                message,
                state == Alert.State.OPEN ? null : Alert.Reason.RECOVERED);
    }

    static Silence of(SendingRhythm.Gap gap) {
        return new Silence(gap.since(), gap.due(), gap.end(), gap.step(), gap.patience());
    }
}
