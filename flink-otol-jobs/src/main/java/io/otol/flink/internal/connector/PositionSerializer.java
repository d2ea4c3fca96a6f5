package io.otol.flink.internal.connector;

import io.otol.flink.internal.serial.Wire;
import java.io.IOException;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** The state of the file source and of the file sink: a file's path, and a position in it. */
record PositionSerializer<T>(BiFunction<String, Long, T> maker, Function<T, String> file, ToLongFunction<T> position)
        implements SimpleVersionedSerializer<T> {
    @Override
    public int getVersion() {
        return 1;
    }

    @Override
    public byte[] serialize(T value) throws IOException {
        DataOutputSerializer out = new DataOutputSerializer(64);
        Wire.writeText(file.apply(value), out);
        out.writeLong(position.applyAsLong(value));
        return out.getCopyOfBuffer();
    }

    @Override
    public T deserialize(int version, byte[] bytes) throws IOException {
        DataInputDeserializer in = new DataInputDeserializer(bytes);
        return maker.apply(Wire.readText(in), in.readLong());
    }
}
