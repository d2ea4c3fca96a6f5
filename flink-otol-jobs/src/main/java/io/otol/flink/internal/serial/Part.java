package io.otol.flink.internal.serial;

import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** The bytes of one value. An instance may cache, so each serializer has its own. */
public interface Part<T> {
    void write(T value, DataOutputView out) throws IOException;

    T read(DataInputView in) throws IOException;
}
