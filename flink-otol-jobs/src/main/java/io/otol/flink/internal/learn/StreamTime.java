package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.record.Event;

/** The time that a subtask's label timeouts count in, where that is the stream's. */
final class StreamTime {
    /** Silence is counted in ticks, so that time in which the job itself stood still is none. */
    static final long TICK_MILLIS = 100;

    private final long timeoutMillis;

    /** Whether the sources are our own, which are idle only while the broker says that all partitions have been read to their end. */
    private final boolean trustsIdleness;

    private final boolean awaitsWatermarks;
    private boolean hasHadWatermark;
    private boolean isIdle;
    private long quietMillis;

    /** @param hasHadWatermark before the job was restored. The clock must not stand in until the next one comes */
    StreamTime(LearningOptions options, boolean hasHadWatermark) {
        timeoutMillis = options.labels().timeout().toMillis();
        trustsIdleness = options.input().expiresBy(InputOptions.Timeouts.STREAM);
        awaitsWatermarks = options.input().expiresBy(InputOptions.Timeouts.WATERMARKS);
        this.hasHadWatermark = hasHadWatermark;
    }

    boolean counts() {
        return trustsIdleness || (awaitsWatermarks && hasHadWatermark);
    }

    boolean hasHadWatermark() {
        return hasHadWatermark;
    }

    void tick() {
        quietMillis += TICK_MILLIS;
    }

    void hearRecord() {
        quietMillis = 0;
    }

    void hearWatermark(long time) {
        quietMillis = 0;
        hasHadWatermark |= time < Long.MAX_VALUE;
    }

    void setIdle(boolean idle) {
        isIdle = idle && trustsIdleness;
    }

    /** Without any watermark it is the machine's time, but only once all that waits has had its whole timeout. */
    long after(long watermark, long now) {
        if (watermark == Long.MIN_VALUE) {
            return isIdle && quietMillis > timeoutMillis ? now : Event.NO_TIME;
        }
        return isIdle ? Math.max(watermark, watermark + quietMillis) : watermark;
    }
}
