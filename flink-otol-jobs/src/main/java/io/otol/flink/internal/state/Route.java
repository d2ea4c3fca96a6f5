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
        @Nullable Event label) {
    /** Stored by name. */
    public enum Stage {
        LABEL_WAITS,
        EVENT_WAITS,
        LABELLED,
        /** Events of several keys wait under this id. */
        AMBIGUOUS
    }

    public static final class Codec implements RecordCodec<Route> {
        private final EventCodec events = new EventCodec();

        @Override
        public Class<Route> type() {
            return Route.class;
        }

        @Override
        public void write(Route route, DataOutputView out) throws IOException {
            Wire.writeText(route.stage.name(), out);
            Wire.writeText(route.key, out);
            out.writeLong(route.time);
            out.writeLong(route.deadline);
            out.writeBoolean(route.label != null);
            if (route.label != null) {
                events.write(route.label, out);
            }
        }

        @Override
        public Route read(DataInputView in) throws IOException {
            return new Route(
                    Stage.valueOf(Wire.readText(in)),
                    Wire.readOptionalText(in),
                    in.readLong(),
                    in.readLong(),
                    in.readBoolean() ? events.read(in) : null);
        }
    }
}
