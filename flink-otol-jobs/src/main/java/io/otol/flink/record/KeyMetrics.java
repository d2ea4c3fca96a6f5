package io.otol.flink.record;

import io.otol.core.Metrics;
import io.otol.flink.internal.serial.SelfTyped;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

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
    public static final class Codec extends SelfTyped<KeyMetrics> {
        /** For Flink. */
        public Codec() {
            super(KeyMetrics.class);
        }

        @Override
        public void write(KeyMetrics value, DataOutputView out) throws IOException {
            Wire.writeText(value.key, out);
            Wire.writeBytes(value.metrics.toBytes(), out);
            out.writeBoolean(value.drift);
            out.writeLong(value.pending);
            out.writeLong(value.expired);
        }

        @Override
        public KeyMetrics read(DataInputView in) throws IOException {
            return new KeyMetrics(
                    Wire.readText(in),
                    Metrics.fromBytes(Wire.readBytes(in)),
                    in.readBoolean(),
                    in.readLong(),
                    in.readLong());
        }
    }
}
