package io.otol.flink.internal.state;

import static io.otol.flink.internal.serial.Parts.BYTES;
import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.optional;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import org.jspecify.annotations.Nullable;

/**
 * An id that a key remembers until the deadline.
 *
 * @param place its place in the key's queue
 * @param half the event or the label that waits for the other; the event with its label, while the pair waits for its turn; null once it is learned, to tell a duplicate
 * @param forecast for an event, the forecast that was emitted
 */
public record Pending(long place, long deadline, @Nullable Event half, byte[] forecast) {
    public static final byte[] NO_FORECAST = {};
    public static final String DUPLICATE_LABEL = "a duplicate: this id already has a label";
    public static final String ORPHAN = "an orphan: no event with this id was waiting within --label-timeout";

    public boolean awaitsLabel() {
        return half != null && half.example() != null && !half.hasLabel();
    }

    /** The same id once its event and its label have met. */
    public Pending settled() {
        return new Pending(place, deadline, null, NO_FORECAST);
    }

    /** Checkpoints name this class. */
    public static final class Codec extends Components<Pending> {
        public Codec() {
            super(Pending.class, LONG, LONG, optional(new EventCodec()), BYTES);
        }
    }
}
