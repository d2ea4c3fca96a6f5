package io.otol.flink.record;

import static io.otol.flink.internal.serial.Parts.FLAG;
import static io.otol.flink.internal.serial.Parts.INT;
import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.NUMBER;
import static io.otol.flink.internal.serial.Parts.NUMBERS;
import static io.otol.flink.internal.serial.Parts.TEXT;
import static io.otol.flink.internal.serial.Parts.TEXTS;
import static io.otol.flink.internal.serial.Parts.optional;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.Outlook;
import io.otol.flink.internal.serial.Components;
import java.io.Serializable;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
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
 * @param kept those of the key's latest event, as in {@link Prediction#kept()}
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
        boolean planned,
        Map<String, String> kept)
        implements Serializable {
    /** A component that is missing from stored bytes is null, and gets its default. */
    public KeyForecast {
        quantiles = requireNonNullElse(quantiles, Map.of());
        kept = requireNonNullElse(kept, Map.of());
    }

    /** For the Table API, which makes one of its columns. */
    public KeyForecast(String key, long from, int step, long time, double prediction, double lower, double upper) {
        this(key, from, step, time, prediction, lower, upper, Map.of(), null, false, Map.of());
    }

    /** Its bytes between operators. */
    @Internal
    public static final class Codec extends Components<KeyForecast> {
        /** For Flink. */
        public Codec() {
            super(
                    KeyForecast.class,
                    TEXT,
                    LONG,
                    INT,
                    LONG,
                    NUMBER,
                    NUMBER,
                    NUMBER,
                    NUMBERS,
                    optional(new Components<>(Outlook.Sum.class, NUMBER, NUMBER, NUMBER, NUMBERS)),
                    FLAG,
                    TEXTS);
        }

        @Override
        protected int columns() {
            return 7;
        }
    }
}
