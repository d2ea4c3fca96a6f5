package io.otol.flink.internal.input;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.serial.SelfTyped;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** What became of one record: exactly one of the two is there. */
@TypeInfo(Decoded.Codec.class)
public record Decoded(@Nullable Event event, @Nullable Rejection rejection) {
    /** How a rejection starts that stands for all the rest of a file. */
    public static final String UNREADABLE = "the input cannot be read from here on: ";

    /** Null if the record has none, or none could be read. */
    public @Nullable String key() {
        return event != null ? event.key() : requireNonNull(rejection).key();
    }

    public static final class Codec extends SelfTyped<Decoded> {
        private final EventCodec events = new EventCodec();
        private final Rejection.Codec rejections = new Rejection.Codec();

        public Codec() {
            super(Decoded.class);
        }

        @Override
        public void write(Decoded value, DataOutputView out) throws IOException {
            out.writeBoolean(value.event != null);
            if (value.event != null) {
                events.write(value.event, out);
            } else {
                rejections.write(requireNonNull(value.rejection), out);
            }
        }

        @Override
        public Decoded read(DataInputView in) throws IOException {
            return in.readBoolean() ? new Decoded(events.read(in), null) : new Decoded(null, rejections.read(in));
        }
    }
}
