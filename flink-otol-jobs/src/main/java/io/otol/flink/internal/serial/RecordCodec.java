package io.otol.flink.internal.serial;

import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * One type's bytes. Checkpoints name the implementing class, so it keeps its name and a public constructor without
 * arguments. Each serializer has its own instance, which may therefore cache.
 */
public interface RecordCodec<T> {
    Class<T> type();

    void write(T value, DataOutputView out) throws IOException;

    T read(DataInputView in) throws IOException;

    /** The format in which its layout last changed. */
    default int layoutSince() {
        return 1;
    }

    /** What a release with that earlier format wrote. */
    default T readEarlier(int format, DataInputView in) throws IOException {
        return read(in);
    }

    /** A mutable type copies deeply: the heap backend writes a snapshot while the operator runs. */
    default T copy(T value) {
        return value;
    }

    /** A type that is not must also say how to {@link #copy} it. */
    default boolean isImmutable() {
        return true;
    }
}
