package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.time.Duration;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * How far a stream's time has surely come. A time that leaps ahead counts only once the next records bear it out, so
 * that a wild one moves nothing.
 */
public final class TrustedTime {
    /** A device's clock may be off by this much. One that is off by more is rather in another zone, or its records are replayed. */
    public static final long MOST_SKEW = Duration.ofMinutes(10).toMillis();

    /** Further ahead of the clock than any zone is. */
    private static final long DAY = Duration.ofDays(1).toMillis();

    private static final int USUAL_STEPS_IN_A_LEAP = 10;
    private static final int WITNESSES = 3;
    private static final int FIRST_WITNESSES = 2;

    /** A device whose clock is wrong may send many records in a row. */
    private static final int WITNESSES_OF_THE_FUTURE = 1000;

    private final long leastLeap;
    private long trusted = Event.NO_TIME;
    private long usualStep;

    /** The leaping times in a row: how many, the earliest and the last. */
    private int leaps;

    private long earliestLeap;
    private long lastLeap;

    /** @param leastLeap in milliseconds: a shorter step is always believed */
    public TrustedTime(long leastLeap) {
        this.leastLeap = leastLeap;
    }

    public static TrustedTime at(long time, long leastLeap) {
        TrustedTime clock = new TrustedTime(leastLeap);
        clock.trusted = time;
        return clock;
    }

    /** {@link Event#NO_TIME} until two records have come. */
    public long value() {
        return trusted;
    }

    public void observe(long time, long now) {
        if (!isLeap(time)) {
            leaps = 0;
            advance(time);
            return;
        }
        earliestLeap = leaps++ == 0 ? time : Math.min(earliestLeap, time);
        lastLeap = time;
        int needed = trusted == Event.NO_TIME
                ? FIRST_WITNESSES
                : isFuture(earliestLeap, now) && !isFuture(trusted, now) ? WITNESSES_OF_THE_FUTURE : WITNESSES;
        if (leaps >= needed) {
            advance(earliestLeap);
            leaps = 0;
            observe(time, now);
        }
    }

    /** How far the stream has gone past this time; 0 if not. A leap that is not borne out counts only for times close to it. */
    public long lead(long time) {
        if (leaps > 0 && time < lastLeap && (double) lastLeap - time <= leap()) {
            return lastLeap - time;
        }
        return time < trusted ? trusted - time : 0;
    }

    /** Whether the stream has gone past this time by more than a leap. */
    public boolean isFarBehind(long time) {
        return trusted != Event.NO_TIME && (double) trusted - time > leap();
    }

    /** Whether the time lies over a day ahead of both the stream and the machine's clock. */
    public boolean isWild(long time, long now) {
        return trusted != Event.NO_TIME && isFuture(time, now) && isLeap(time) && (double) time - trusted > DAY;
    }

    /** Whether it was misled into the future, and this time comes from the present. */
    public boolean isRefutedBy(long time, long now) {
        return isFuture(trusted, now) && !isFuture(time, now) && (double) trusted - time > DAY;
    }

    /** Whether the time lies over a day ahead of the machine's. */
    public static boolean isFuture(long time, long now) {
        return time > now + DAY;
    }

    private boolean isLeap(long time) {
        return trusted == Event.NO_TIME || (double) time - trusted > leap();
    }

    private double leap() {
        return Math.max((double) leastLeap, (double) USUAL_STEPS_IN_A_LEAP * usualStep);
    }

    private void advance(long time) {
        if (time > trusted) {
            usualStep = trusted == Event.NO_TIME ? 0 : Math.max(time - trusted, usualStep / 2);
            trusted = time;
        }
    }

    public static final class Codec implements RecordCodec<TrustedTime> {

        @Override
        public void write(TrustedTime time, DataOutputView out) throws IOException {
            out.writeLong(time.trusted);
            out.writeLong(time.leastLeap);
            out.writeLong(time.usualStep);
            out.writeInt(time.leaps);
            out.writeLong(time.earliestLeap);
            out.writeLong(time.lastLeap);
        }

        @Override
        public TrustedTime read(DataInputView in) throws IOException {
            TrustedTime time = at(in.readLong(), in.readLong());
            time.usualStep = in.readLong();
            time.leaps = in.readInt();
            time.earliestLeap = in.readLong();
            time.lastLeap = in.readLong();
            return time;
        }
    }
}
