package io.otol.flink.internal.state;

import io.otol.flink.internal.serial.RecordCodec;
import io.otol.flink.internal.serial.Wire;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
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

    public static final class Codec implements RecordCodec<Pending> {
        private final EventCodec events = new EventCodec();

        @Override
        public Class<Pending> type() {
            return Pending.class;
        }

        @Override
        public void write(Pending pending, DataOutputView out) throws IOException {
            out.writeLong(pending.place);
            out.writeLong(pending.deadline);
            out.writeBoolean(pending.half != null);
            if (pending.half != null) {
                events.write(pending.half, out);
            }
            Wire.writeBytes(pending.forecast, out);
        }

        @Override
        public Pending read(DataInputView in) throws IOException {
            return new Pending(
                    in.readLong(), in.readLong(), in.readBoolean() ? events.read(in) : null, Wire.readBytes(in));
        }
    }
}
