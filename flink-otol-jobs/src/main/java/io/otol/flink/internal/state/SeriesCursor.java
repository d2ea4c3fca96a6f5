package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Where a key stands in its series of buckets.
 *
 * @param next the start of the bucket that it closes next
 * @param closedUpTo the end of the last one that it closed
 * @param latest the latest event of those; null until there is one
 */
public record SeriesCursor(
        long next, long closedUpTo, @Nullable Event latest) {
    /** Checkpoints name this class. */
    public static final class Codec implements RecordCodec<SeriesCursor> {
        private final EventCodec events = new EventCodec();

        @Override
        public Class<SeriesCursor> type() {
            return SeriesCursor.class;
        }

        @Override
        public void write(SeriesCursor cursor, DataOutputView out) throws IOException {
            out.writeLong(cursor.next);
            out.writeLong(cursor.closedUpTo);
            out.writeBoolean(cursor.latest != null);
            if (cursor.latest != null) {
                events.write(cursor.latest, out);
            }
        }

        @Override
        public SeriesCursor read(DataInputView in) throws IOException {
            return new SeriesCursor(in.readLong(), in.readLong(), in.readBoolean() ? events.read(in) : null);
        }
    }
}
