package io.otol.flink.record;

import io.otol.flink.internal.serial.SelfTyped;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * A record that could not be used, and that changed no model.
 *
 * @param key the model it was for, if that is known
 */
@TypeInfo(Rejection.Codec.class)
public record Rejection(
        String reason,
        @Nullable String key,
        @Nullable Origin origin,
        @Nullable Event event) implements Serializable {

    /** That of an event, with its key and its origin. */
    public static Rejection of(Event event, String reason) {
        return new Rejection(reason, event.key(), event.origin(), event);
    }

    /** Its bytes between operators. */
    @Internal
    public static final class Codec extends SelfTyped<Rejection> {
        private final EventCodec events = new EventCodec();

        /** For Flink. */
        public Codec() {
            super(Rejection.class);
        }

        @Override
        public void write(Rejection value, DataOutputView out) throws IOException {
            Wire.writeText(value.reason, out);
            Wire.writeText(value.key, out);
            out.writeBoolean(value.origin != null);
            if (value.origin != null) {
                Wire.writeText(value.origin.place(), out);
                out.writeLong(value.origin.position());
                Wire.writeBytes(value.origin.raw(), out);
            }
            out.writeBoolean(value.event != null);
            if (value.event != null) {
                events.write(value.event, out);
            }
        }

        @Override
        public Rejection read(DataInputView in) throws IOException {
            return new Rejection(
                    Wire.readText(in),
                    Wire.readOptionalText(in),
                    in.readBoolean() ? new Origin(Wire.readText(in), in.readLong(), Wire.readBytes(in)) : null,
                    in.readBoolean() ? events.read(in) : null);
        }
    }
}
