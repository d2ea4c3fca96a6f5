package io.otol.core;

import io.otol.core.internal.alert.SendingRhythm;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.Optional;

/**
 * Learns how often a key sends, and in which hours, to tell when it has fallen silent. It has no clock: tell it of each event with
 * {@link #hear}, and {@link #open} the {@link #next} silence once that is due. Not safe for several threads.
 */
public final class Heartbeat {
    private final SendingRhythm rhythm;

    /** One that has heard nothing, and goes by the spec's zone and holidays. */
    public Heartbeat(LearnerSpec spec) {
        this(new SendingRhythm(spec.config()));
    }

    Heartbeat(SendingRhythm rhythm) {
        this.rhythm = rhythm;
    }

    /**
     * Notes an event, and closes any open silence that it ends.
     *
     * @param offsetSeconds as in {@link Example#withTime(long, int)}
     * @return the silence that it ends: the open one, or else one that became due and was not opened
     */
    public Optional<Silence> hear(long time, int offsetSeconds) {
        return hear(time, offsetSeconds, 1);
    }

    /** Like {@link #hear(long, int)}, for a bucket of so many events. Where buckets are full, the first empty one is a silence. */
    public Optional<Silence> hear(long time, int offsetSeconds, long events) {
        return rhythm.hear(time, offsetSeconds, Math.max(1, events)).map(Silence::of);
    }

    /** The silence that has been opened, if no event has closed it. */
    public Optional<Silence> current() {
        return rhythm.current().map(Silence::of);
    }

    /** The silence that begins if nothing more is heard. Empty before 21 events at different times, and while one is open. */
    public Optional<Silence> next() {
        return rhythm.next().map(Silence::of);
    }

    /**
     * Opens the {@link #next} silence, which the next event closes.
     *
     * @param time when it became too long
     * @throws java.util.NoSuchElementException if there is none
     */
    public Alert open(long time) {
        return Silence.of(rhythm.open()).opened(time);
    }

    /** Whether a silence has been opened, and no event has closed it. */
    public boolean isOpen() {
        return rhythm.isOpen();
    }

    /** All that it has learned. */
    public byte[] toBytes() {
        return StateWriter.bytesOf(rhythm::transfer);
    }

    /** Reads what {@link #toBytes} wrote. */
    public static Heartbeat fromBytes(LearnerSpec spec, byte[] bytes) {
        Heartbeat heartbeat = new Heartbeat(spec);
        new StateReader(bytes, null).finish(heartbeat.rhythm::transfer);
        return heartbeat;
    }
}
