package io.otol.flink.internal.state;

import io.otol.core.part.ObjectCodec;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.java.typeutils.runtime.kryo.KryoSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** Stores a user's own learner with Flink's Kryo. The task and its snapshot thread share it, hence the locks. */
public final class KryoObjects implements ObjectCodec {
    private final KryoSerializer<Object> kryo;

    /** Call it on the task's thread. */
    public KryoObjects(SerializerConfig config) {
        kryo = new KryoSerializer<>(Object.class, config);
        // Kryo keeps the class loader of the thread that first uses it, which must be the task's.
        kryo.getKryo();
    }

    @Override
    public synchronized byte[] encode(Object value) {
        DataOutputSerializer out = new DataOutputSerializer(256);
        try {
            kryo.serialize(value, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.getCopyOfBuffer();
    }

    @Override
    public synchronized Object decode(byte[] bytes) {
        try {
            return kryo.deserialize(new DataInputDeserializer(bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
