package io.otol.flink.record;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.Outlook;
import io.otol.flink.internal.serial.SelfTyped;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.io.Serializable;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * What a key's model expects at one of its next times. Times are in epoch milliseconds.
 *
 * @param from the time of the key's last label
 * @param step 1 for the next time, 2 for the one after, and so on
 * @param time the time that it is for
 * @param prediction in the target's units; for classification, the probability of the positive class
 * @param lower NaN for classification, like the upper end
 * @param quantiles of the label, by the levels that were asked for
 * @param sum of the labels of steps 1 to this one; null for classification
 * @param planned whether the features at this time were known
 */
@TypeInfo(KeyForecast.Codec.class)
public record KeyForecast(
        String key,
        long from,
        int step,
        long time,
        double prediction,
        double lower,
        double upper,
        Map<String, Double> quantiles,
        Outlook.@Nullable Sum sum,
        boolean planned)
        implements Serializable {
    /** Java's serialization gives null for a field that an earlier release did not have. */
    public KeyForecast {
        quantiles = requireNonNullElse(quantiles, Map.of());
    }

    /** One with no quantiles, sum or plan. */
    public KeyForecast(String key, long from, int step, long time, double prediction, double lower, double upper) {
        this(key, from, step, time, prediction, lower, upper, Map.of(), null, false);
    }

    /** Its bytes between operators. */
    @Internal
    public static final class Codec extends SelfTyped<KeyForecast> {
        /** For Flink. */
        public Codec() {
            super(KeyForecast.class);
        }

        @Override
        protected int columns() {
            return 7;
        }

        @Override
        public void write(KeyForecast value, DataOutputView out) throws IOException {
            Wire.writeText(value.key, out);
            out.writeLong(value.from);
            out.writeInt(value.step);
            out.writeLong(value.time);
            out.writeDouble(value.prediction);
            out.writeDouble(value.lower);
            out.writeDouble(value.upper);
            Wire.writeMap(value.quantiles, out);
            out.writeBoolean(value.sum != null);
            if (value.sum != null) {
                out.writeDouble(value.sum.prediction());
                out.writeDouble(value.sum.lower());
                out.writeDouble(value.sum.upper());
                Wire.writeMap(value.sum.quantiles(), out);
            }
            out.writeBoolean(value.planned);
        }

        @Override
        public int layoutSince() {
            return 3;
        }

        @Override
        public KeyForecast readEarlier(int format, DataInputView in) throws IOException {
            return read(in, false);
        }

        @Override
        public KeyForecast read(DataInputView in) throws IOException {
            return read(in, true);
        }

        private static KeyForecast read(DataInputView in, boolean isNew) throws IOException {
            return new KeyForecast(
                    Wire.readText(in),
                    in.readLong(),
                    in.readInt(),
                    in.readLong(),
                    in.readDouble(),
                    in.readDouble(),
                    in.readDouble(),
                    isNew ? Wire.readMap(in, Double::valueOf) : Map.of(),
                    isNew && in.readBoolean()
                            ? new Outlook.Sum(
                                    in.readDouble(),
                                    in.readDouble(),
                                    in.readDouble(),
                                    Wire.readMap(in, Double::valueOf))
                            : null,
                    isNew && in.readBoolean());
        }
    }
}
