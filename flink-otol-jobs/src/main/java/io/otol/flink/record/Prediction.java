package io.otol.flink.record;

import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.NUMBER;
import static io.otol.flink.internal.serial.Parts.NUMBERS;
import static io.otol.flink.internal.serial.Parts.TEXT;
import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Parts;
import io.otol.flink.internal.serial.Wire;
import java.io.Serializable;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.jspecify.annotations.Nullable;

/**
 * What a model said before it saw the label. A number that does not apply is NaN.
 *
 * @param time the event's, or {@link Event#NO_TIME}
 * @param t one more than the number of events that the key had learned
 * @param prediction in the target's units, or the margin for classification
 * @param probability of the positive class
 * @param label the predicted class in the user's spelling
 * @param y the event's own label, if it came with one; −1 or +1 for classification
 * @param yText that class in the user's spelling
 * @param probabilities among many classes, the chance of each that the key has seen; else empty
 * @param kept what the event {@link Event#withKept kept}
 * @param quantiles of the label, by the levels that were asked for
 * @param anomaly with alerts, the {@link io.otol.core.Outcome#anomaly() score} of a label that was learned at once
 */
@TypeInfo(Prediction.Codec.class)
public record Prediction(
        String key,
        @Nullable String id,
        long time,
        long t,
        double prediction,
        double probability,
        @Nullable String label,
        double lower,
        double upper,
        double y,
        @Nullable String yText,
        double loss,
        Map<String, Double> probabilities,
        Map<String, String> kept,
        Map<String, Double> quantiles,
        Double anomaly)
        implements Serializable {

    /** A component that is missing from stored bytes is null, and gets its default. */
    public Prediction {
        probabilities = requireNonNullElse(probabilities, Map.of());
        kept = requireNonNullElse(kept, Map.of());
        quantiles = requireNonNullElse(quantiles, Map.of());
        anomaly = requireNonNullElse(anomaly, Double.NaN);
    }

    /** For the Table API, which makes one of its columns. */
    public Prediction(
            String key,
            @Nullable String id,
            long time,
            long t,
            double prediction,
            double probability,
            @Nullable String label,
            double lower,
            double upper,
            double y,
            @Nullable String yText,
            double loss,
            Map<String, Double> probabilities,
            Map<String, String> kept) {
        this(
                key,
                id,
                time,
                t,
                prediction,
                probability,
                label,
                lower,
                upper,
                y,
                yText,
                loss,
                probabilities,
                kept,
                Map.of(),
                Double.NaN);
    }

    /** Its bytes between operators. */
    @Internal
    public static final class Codec extends Components<Prediction> {
        /** For Flink. */
        public Codec() {
            super(
                    Prediction.class,
                    TEXT,
                    TEXT,
                    LONG,
                    LONG,
                    NUMBER,
                    NUMBER,
                    TEXT,
                    NUMBER,
                    NUMBER,
                    NUMBER,
                    TEXT,
                    NUMBER,
                    NUMBERS,
                    Parts.of(Wire::writeTexts, Wire::readTexts),
                    NUMBERS,
                    NUMBER);
        }

        @Override
        protected int columns() {
            return 14;
        }
    }
}
