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
 * What is known of one id: the key of its event, or a label that came first.
 *
 * @param time the event's
 * @param deadline when to forget it
 */
public record Route(
        Stage stage,
        @Nullable String key,
        long time,
        long deadline,
        @Nullable Event label,
        @Nullable String group) {
    /** Stored by name. */
    public enum Stage {
        LABEL_WAITS,
        EVENT_WAITS,
        LABELLED,
        /** Events of several keys wait under this id. */
        AMBIGUOUS
    }

    public static final class Codec implements RecordCodec<Route> {
        private static final int HAS_LABEL = 1;
        private static final int HAS_GROUP = 2;

        private final EventCodec events = new EventCodec();

        @Override
        public void write(Route route, DataOutputView out) throws IOException {
            Wire.writeText(route.stage.name(), out);
            Wire.writeText(route.key, out);
            out.writeLong(route.time);
            out.writeLong(route.deadline);
            out.writeByte((route.label != null ? HAS_LABEL : 0) | (route.group != null ? HAS_GROUP : 0));
            if (route.label != null) {
                events.write(route.label, out);
            }
            if (route.group != null) {
                Wire.writeText(route.group, out);
            }
        }

        @Override
        public Route read(DataInputView in) throws IOException {
            Stage stage = Stage.valueOf(Wire.readText(in));
            String key = Wire.readOptionalText(in);
            long time = in.readLong();
            long deadline = in.readLong();
            int parts = in.readByte();
            return new Route(
                    stage,
                    key,
                    time,
                    deadline,
                    (parts & HAS_LABEL) != 0 ? events.read(in) : null,
                    (parts & HAS_GROUP) != 0 ? Wire.readText(in) : null);
        }
    }
}
