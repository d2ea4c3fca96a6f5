package io.otol.flink.record;

import static io.otol.flink.internal.serial.Parts.BYTES;
import static io.otol.flink.internal.serial.Parts.LONG;
import static io.otol.flink.internal.serial.Parts.NUMBER;
import static io.otol.flink.internal.serial.Parts.NUMBERS;
import static io.otol.flink.internal.serial.Parts.TEXT;
import static io.otol.flink.internal.serial.Parts.TEXTS;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.Model;
import io.otol.flink.internal.serial.Components;
import io.otol.flink.internal.serial.Parts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.jspecify.annotations.Nullable;

/**
 * One key's model: readable weights, and the whole state to start from again.
 *
 * @param t how many events it has learned
 * @param settings the learner's settings that were given, and from the command line the {@code target}
 * @param structure the settings that must be the same for the state to carry on
 * @param weights by feature name, in the user's units
 * @param lagWeights for {@code auto}: the weight of the label so many events back
 * @param labels for classification: the user's spelling of the {@code positive} and the {@code negative} class
 * @param state what {@link Model#fromBytes} reads; do not change it
 * @param backlog what the next run needs beside it to go on as one run would, such as an open bucket; it may be empty
 * @param importance the share of each input in what moves the predictions, largest first
 * @param time of the latest label, in epoch milliseconds; null if none had one
 * @param leftOut what moves the predictions beside the weights, such as {@code trees}
 */
@TypeInfo(ModelExport.Codec.class)
public record ModelExport(
        String key,
        long t,
        Map<String, String> settings,
        Map<String, String> structure,
        double intercept,
        Map<String, Double> weights,
        Map<String, Double> lagWeights,
        Map<String, String> labels,
        byte[] state,
        byte[] backlog,
        Map<String, Double> importance,
        @Nullable Long time,
        List<String> leftOut)
        implements Serializable {

    /** A component that is missing from stored bytes is null, and gets its default. */
    public ModelExport {
        backlog = requireNonNullElse(backlog, new byte[0]);
        importance = requireNonNullElse(importance, Map.of());
        leftOut = requireNonNullElse(leftOut, List.of());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ModelExport that
                && key.equals(that.key)
                && settings.equals(that.settings)
                && labels.equals(that.labels)
                && Arrays.equals(state, that.state);
    }

    @Override
    public int hashCode() {
        return 31 * key.hashCode() + Arrays.hashCode(state);
    }

    @Override
    public String toString() {
        return "ModelExport[key=" + key + ", t=" + t + ", intercept=" + intercept + ", weights=" + weights + "]";
    }

    /** Its bytes between operators. */
    @Internal
    public static final class Codec extends Components<ModelExport> {
        /** For Flink. */
        public Codec() {
            super(
                    ModelExport.class,
                    TEXT,
                    LONG,
                    TEXTS,
                    TEXTS,
                    NUMBER,
                    NUMBERS,
                    NUMBERS,
                    TEXTS,
                    BYTES,
                    BYTES,
                    NUMBERS,
                    Parts.optional(LONG),
                    Parts.list(Parts.BYTE, TEXT));
        }
    }
}
