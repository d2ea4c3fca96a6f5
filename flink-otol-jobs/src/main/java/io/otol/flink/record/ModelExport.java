package io.otol.flink.record;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.Model;
import io.otol.flink.internal.serial.SelfTyped;
import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import org.apache.flink.annotation.Internal;
import org.apache.flink.api.common.typeinfo.TypeInfo;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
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
 * @param backlog in a backtest, the labels that were still held back, for another to go on from; else empty
 * @param importance the share of each input in what moves the predictions, largest first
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
        Map<String, Double> importance)
        implements Serializable {

    /** Java's serialization gives null for a field that an earlier release did not have. */
    public ModelExport {
        backlog = requireNonNullElse(backlog, new byte[0]);
        importance = requireNonNullElse(importance, Map.of());
    }

    /** One with no backlog and no ranking. */
    public ModelExport(
            String key,
            long t,
            Map<String, String> settings,
            Map<String, String> structure,
            double intercept,
            Map<String, Double> weights,
            Map<String, Double> lagWeights,
            Map<String, String> labels,
            byte[] state) {
        this(key, t, settings, structure, intercept, weights, lagWeights, labels, state, new byte[0], Map.of());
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
    public static final class Codec extends SelfTyped<ModelExport> {
        /** For Flink. */
        public Codec() {
            super(ModelExport.class);
        }

        @Override
        public void write(ModelExport value, DataOutputView out) throws IOException {
            Wire.writeText(value.key, out);
            out.writeLong(value.t);
            Wire.writeMap(value.settings, out);
            Wire.writeMap(value.structure, out);
            out.writeDouble(value.intercept);
            Wire.writeMap(value.weights, out);
            Wire.writeMap(value.lagWeights, out);
            Wire.writeMap(value.labels, out);
            Wire.writeBytes(value.state, out);
            Wire.writeBytes(value.backlog, out);
            Wire.writeMap(value.importance, out);
        }

        @Override
        public int layoutSince() {
            return 2;
        }

        @Override
        public ModelExport readEarlier(int format, DataInputView in) throws IOException {
            return read(in, false);
        }

        @Override
        public ModelExport read(DataInputView in) throws IOException {
            return read(in, true);
        }

        private static ModelExport read(DataInputView in, boolean isNew) throws IOException {
            return new ModelExport(
                    Wire.readText(in),
                    in.readLong(),
                    Wire.readMap(in, text -> text),
                    Wire.readMap(in, text -> text),
                    in.readDouble(),
                    Wire.readMap(in, Double::valueOf),
                    Wire.readMap(in, Double::valueOf),
                    Wire.readMap(in, text -> text),
                    Wire.readBytes(in),
                    isNew ? Wire.readBytes(in) : new byte[0],
                    isNew ? Wire.readMap(in, Double::valueOf) : Map.of());
        }
    }
}
