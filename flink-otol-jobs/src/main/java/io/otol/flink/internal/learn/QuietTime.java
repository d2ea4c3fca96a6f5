package io.otol.flink.internal.learn;

import io.otol.flink.record.Event;
import java.time.Duration;

/** How long a subtask has heard nothing. It is counted in ticks, so that time in which the job itself stood still is none. */
final class QuietTime {
    static final long TICK_MILLIS = 100;

    /** Long enough for a consumer to bring its first messages. */
    private static final long START_MILLIS = 10_000;

    private final long timeoutMillis;
    private long millis;

    QuietTime(Duration labelTimeout) {
        timeoutMillis = labelTimeout.toMillis();
    }

    void tick() {
        millis += TICK_MILLIS;
    }

    void end() {
        millis = 0;
    }

    /** The stream's time. Without any watermark it is the machine's, but only once all that waits has had its whole timeout. */
    long after(long watermark, long now) {
        if (watermark == Long.MIN_VALUE) {
            return millis - START_MILLIS > timeoutMillis ? now : Event.NO_TIME;
        }
        return Math.max(watermark, watermark + millis);
    }
}
