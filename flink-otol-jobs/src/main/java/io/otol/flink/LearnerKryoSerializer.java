package io.otol.flink;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.otol.core.Learner;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.part.ObjectCodec;
import io.otol.flink.internal.serial.JavaObjects;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;

/**
 * Lets Kryo store a {@link Learner} or a {@link Model} inside a type of your own, in the versioned format.
 *
 * <pre>{@code
 * Configuration configuration = new Configuration();
 * LearnerKryoSerializer.register(configuration);
 * StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment(configuration);
 * }</pre>
 */
public final class LearnerKryoSerializer extends Serializer<Object> {
    /** Adds it to the job's {@code pipeline.serialization-config}. */
    public static void register(Configuration configuration) {
        List<String> entries = new ArrayList<>(
                configuration.getOptional(PipelineOptions.SERIALIZATION_CONFIG).orElse(List.of()));
        for (Class<?> type : List.of(Learner.class, Model.class)) {
            entries.add(type.getName() + ": {type: kryo, kryo-type: default, class: "
                    + LearnerKryoSerializer.class.getName() + "}");
        }
        configuration.set(PipelineOptions.SERIALIZATION_CONFIG, entries);
    }

    @Override
    public void write(Kryo kryo, Output out, Object value) {
        List<Object> custom = new ArrayList<>();
        if (value instanceof Model model) {
            writeParts(out, model.spec(), model.key(), model.toBytes(new Aside(custom)));
        } else {
            Learner learner = (Learner) value;
            writeParts(out, learner.spec(), learner.key(), learner.toBytes(new Aside(custom)));
        }
        kryo.writeClassAndObject(out, custom);
    }

    private static void writeParts(Output out, LearnerSpec spec, String key, byte[] state) {
        out.writeBoolean(spec.isBuiltIn());
        if (spec.isBuiltIn()) {
            out.writeInt(spec.settings().size());
            spec.settings().forEach((name, text) -> {
                out.writeString(name);
                out.writeString(text);
            });
        } else {
            byte[] serialized = serialize(spec);
            out.writeInt(serialized.length);
            out.writeBytes(serialized);
        }
        out.writeString(key);
        out.writeInt(state.length);
        out.writeBytes(state);
    }

    private static byte[] serialize(LearnerSpec spec) {
        try {
            return JavaObjects.write(spec);
        } catch (IOException e) {
            throw new KryoException("cannot write a learner's spec", e);
        }
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
        LearnerSpec spec = readSpec(kryo, in);
        String key = in.readString();
        byte[] state = in.readBytes(in.readInt());
        ObjectCodec custom = new Aside(new ArrayList<>((List<?>) kryo.readClassAndObject(in)));
        return type == Model.class
                ? Model.fromBytes(spec, key, state, custom)
                : Learner.fromBytes(spec, key, state, custom);
    }

    private static LearnerSpec readSpec(Kryo kryo, Input in) {
        if (in.readBoolean()) {
            LearnerSpec.Builder builder = LearnerSpec.builder();
            for (int left = in.readInt(); left > 0; left--) {
                builder.set(in.readString(), in.readString());
            }
            return builder.build();
        }
        try {
            return JavaObjects.read(in.readBytes(in.readInt()), LearnerSpec.class, kryo.getClassLoader());
        } catch (IOException | ClassNotFoundException e) {
            throw new KryoException("cannot read a learner's spec", e);
        }
    }

    @Override
    public Object copy(Kryo kryo, Object value) {
        List<Object> custom = new ArrayList<>();
        if (value instanceof Model model) {
            byte[] state = model.toBytes(new Aside(custom));
            return Model.fromBytes(model.spec(), model.key(), state, new Aside(kryo.copy(custom)));
        }
        Learner learner = (Learner) value;
        byte[] state = learner.toBytes(new Aside(custom));
        return Learner.fromBytes(learner.spec(), learner.key(), state, new Aside(kryo.copy(custom)));
    }

    /** Sets a custom learner aside, for the calling Kryo to write after our bytes. */
    private record Aside(List<Object> objects) implements ObjectCodec {
        @Override
        public byte[] encode(Object value) {
            objects.add(value);
            return new byte[] {(byte) (objects.size() - 1)};
        }

        @Override
        public Object decode(byte[] bytes) {
            return objects.get(bytes[0]);
        }
    }
}
