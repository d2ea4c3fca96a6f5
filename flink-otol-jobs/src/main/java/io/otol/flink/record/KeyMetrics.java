package io.otol.flink.record;

import static io.otol.flink.internal.serial.Parts.BYTES;
import static io.otol.flink.internal.serial.Parts.FLAG;
import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.TEXT;

import io.otol.core.Metrics;
import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Parts;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;

/**
 * How well one key's model has done so far.
 *
 * @param drift whether the event just learned raised the drift flag
 * @param pending its events and labels that wait for their other half
 * @param expired its events whose label did not come in time
 */
@TypeInfo(KeyMetrics.Codec.class)
public record KeyMetrics(String key, Metrics metrics, boolean drift, long pending, long expired) {

    /** Its bytes between operators. */
    @Internal
    public static final class Codec extends Components<KeyMetrics> {
        /** For Flink. */
        public Codec() {
            super(
                    KeyMetrics.class,
                    TEXT,
                    Parts.of(
                            (metrics, out) -> BYTES.write(metrics.toBytes(), out),
                            in -> Metrics.fromBytes(BYTES.read(in))),
                    FLAG,
                    LONG,
                    LONG);
        }
    }
}
