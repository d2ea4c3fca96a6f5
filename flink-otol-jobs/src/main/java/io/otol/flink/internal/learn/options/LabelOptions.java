package io.otol.flink.internal.learn.options;

import io.otol.flink.internal.state.ClassNames;
import java.io.Serializable;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of labels that come late, or never.
 *
 * @param delay zero unless labels that come with their events are held back, as in a backtest
 * @param defaultLabel NaN drops an event whose label does not come
 * @param defaultClass beside it, the name of that class among many
 * @param classNames the spelling of two classes, as far as the options give it
 */
public record LabelOptions(
        Duration timeout,
        Duration delay,
        long maxPending,
        double defaultLabel,
        @Nullable String defaultClass,
        ClassNames classNames)
        implements Serializable {
    /** By default. Ten minutes of 5,000 events a second fit three times. */
    public static final long MOST_PENDING = 10_000_000;

    public static final Duration USUAL_TIMEOUT = Duration.ofHours(24);

    /** For a file whose user has set no timeout: an event waits as long as the input goes on. */
    public static final Duration NO_TIMEOUT = Duration.ofDays(365_000);

    public static final Duration LONGEST_DELAY = Duration.ofDays(3650);

    /** How long before a key's last event another may lie, and still wait in the next run. */
    public long carriedMillis() {
        return timeout.equals(NO_TIMEOUT) ? USUAL_TIMEOUT.toMillis() : Long.MAX_VALUE;
    }

    /** Timeouts are kept to this precision, so that one timer serves many entries: a second, but between a thousandth and a twentieth of the timeout. */
    public long grainMillis() {
        long millis = timeout.toMillis();
        return Math.max(1, Math.min(Math.max(1000, millis / 1000), millis / 20));
    }

    /** Saturates, so that a very long timeout means never. */
    public long deadline(long now) {
        long deadline = now + timeout.toMillis();
        return deadline < now ? Long.MAX_VALUE : deadline;
    }
}
