package io.otol.flink.internal.state;

import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.optional;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import org.jspecify.annotations.Nullable;

/**
 * Where a key stands in its series of buckets.
 *
 * @param next the start of the bucket that it closes next
 * @param closedUpTo the end of the last one that it closed
 * @param latest the latest event of those; null until there is one
 * @param overlap null unless the key was started from an export
 */
public record SeriesCursor(
        long next,
        long closedUpTo,
        @Nullable Event latest,
        @Nullable Overlap overlap) {
    /** Checkpoints name this class. */
    public static final class Codec extends Components<SeriesCursor> {
        public Codec() {
            super(SeriesCursor.class, LONG, LONG, optional(new EventCodec()), optional(new Overlap.Codec()));
        }
    }
}
