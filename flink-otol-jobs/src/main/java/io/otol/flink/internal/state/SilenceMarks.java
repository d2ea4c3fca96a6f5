package io.otol.flink.internal.state;

import io.otol.core.Silence;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** What a job keeps of a key to judge its silences, beside the model's own heartbeat. */
public final class SilenceMarks {
    public static final long NO_ALARM = Long.MAX_VALUE;

    /** A lag is remembered up to an hour, which covers a device that uploads in batches, and fades at this share of the time. */
    private static final long LONGEST_REMEMBERED = Duration.ofHours(1).toMillis();

    private static final double FADE = 1.0 / 16;

    /** Silences that have ended, and wait until it is known whether the rest of the input went on during them. */
    public final List<Silence> unjudged = new ArrayList<>(0);

    long alarm = NO_ALARM;
    long lag;
    long heard = Event.NO_TIME;

    /** When that event came, by the machine's clock. It is not stored. */
    private long arrived = Event.NO_TIME;

    /** The time of the one timer that counts. */
    public long alarm() {
        return alarm;
    }

    public void setAlarm(long time) {
        alarm = time;
    }

    /** How far behind the watermark the key's events have lately come. */
    public long lag() {
        return lag;
    }

    /**
     * Takes in an event that came at this watermark, which may have waited for it. So a key that sends at its own pace, and not from a backlog, is as far
     * behind as it lies before the input's latest time: the watermark goes there as soon as all input pauses.
     */
    public void noteLag(long time, long watermark, long latest, long now) {
        boolean goesOn = heard != Event.NO_TIME && time >= heard;
        boolean isLive = goesOn && arrived != Event.NO_TIME && time > heard && 2 * (now - arrived) >= time - heard;
        long reached = isLive ? Math.max(watermark, Math.min(latest, time + LONGEST_REMEMBERED)) : watermark;
        long faded = goesOn ? lag - (long) (FADE * (time - heard)) : lag;
        lag = Math.max(reached > time ? reached - time : 0, Math.min(LONGEST_REMEMBERED, faded));
        heard = time;
        arrived = now;
    }
}
