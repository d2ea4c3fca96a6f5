package io.otol.flink.record;

import static io.otol.flink.internal.serial.Parts.BYTES;
import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.TEXT;
import static io.otol.flink.internal.serial.Parts.optional;

import io.otol.flink.internal.serial.Components;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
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
    public static final class Codec extends Components<Rejection> {
        /** For Flink. */
        public Codec() {
            super(
                    Rejection.class,
                    TEXT,
                    TEXT,
                    optional(new Components<>(Origin.class, TEXT, LONG, BYTES)),
                    optional(new EventCodec()));
        }
    }
}
