package io.otol.flink.record;

import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.NUMBER;
import static io.otol.flink.internal.serial.Parts.TEXT;
import static io.otol.flink.internal.serial.Parts.byName;

import io.otol.core.Alert;
import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Parts;
import java.io.Serializable;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;

/**
 * An alert of one key.
 *
 * @param key {@link Event#NO_KEY} in a stream without keys, and for an alert on the whole input
 */
@TypeInfo(KeyAlert.Codec.class)
public record KeyAlert(String key, Alert alert) implements Serializable {
    /** Its bytes between operators. */
    @Internal
    public static final class Codec extends Components<KeyAlert> {
        /** For Flink. */
        public Codec() {
            super(
                    KeyAlert.class,
                    TEXT,
                    new Components<>(
                            Alert.class,
                            byName(Alert.State.class),
                            byName(Alert.Kind.class),
                            LONG,
                            LONG,
                            NUMBER,
                            NUMBER,
                            NUMBER,
                            TEXT,
                            Parts.optional(byName(Alert.Reason.class))));
        }
    }
}
