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

/** What became of one record: exactly one of the two is there. A mark has neither. */
@TypeInfo(Decoded.Codec.class)
public record Decoded(@Nullable Event event, @Nullable Rejection rejection) {
    /** How a rejection starts that stands for all the rest of a file. */
    public static final String UNREADABLE = "the input cannot be read from here on: ";

    /** Marks that stand before and after the time in which a partition may have unread messages. They are told apart by identity. */
    public static final Decoded BACKLOG_BEGINS = new Decoded(null, null);

    public static final Decoded BACKLOG_ENDS = new Decoded(null, null);

    public boolean isMark() {
        return event == null && rejection == null;
    }

    /** Null if the record has none, or none could be read. */
    public @Nullable String key() {
        return event != null ? event.key() : requireNonNull(rejection).key();
    }

    public static final class Codec extends SelfTyped<Decoded> {
        private static final int REJECTION = 0;
        private static final int EVENT = 1;
        private static final int MARK = 2;

        private final EventCodec events = new EventCodec();
        private final Rejection.Codec rejections = new Rejection.Codec();

        public Codec() {
            super(Decoded.class);
        }

        @Override
        public void write(Decoded value, DataOutputView out) throws IOException {
            out.writeByte(value.isMark() ? MARK : value.event != null ? EVENT : REJECTION);
            if (value.event != null) {
                events.write(value.event, out);
            } else if (value.rejection != null) {
                rejections.write(value.rejection, out);
            }
        }

        @Override
        public Decoded read(DataInputView in) throws IOException {
            int kind = in.readByte();
            return new Decoded(kind == EVENT ? events.read(in) : null, kind == REJECTION ? rejections.read(in) : null);
        }
    }
}
