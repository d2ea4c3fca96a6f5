package io.otol.flink.internal.serial;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.migrate.EarlierClasses;
import io.otol.flink.internal.migrate.EarlierRecords;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;

/**
 * One type's bytes. Checkpoints name the implementing class, so it has a public constructor without arguments, and a new name goes into {@link EarlierClasses}.
 */
public interface RecordCodec<T> extends Part<T> {
    /** A codec is nested in its type, unless it says otherwise. */
    @SuppressWarnings("unchecked")
    default Class<T> type() {
        return (Class<T>) requireNonNull(getClass().getEnclosingClass());
    }

    /** Reads one that has only so many of its parts, as {@link EarlierRecords} tells. */
    default T readFirst(int parts, DataInputView in) throws IOException {
        return read(in);
    }

    /** What is no record is copied deeply: the heap backend writes a snapshot while the operator runs. */
    default T copy(T value) throws IOException {
        if (isImmutable()) {
            return value;
        }
        DataOutputSerializer out = new DataOutputSerializer(128);
        write(value, out);
        return read(new DataInputDeserializer(out.getSharedBuffer()));
    }

    default boolean isImmutable() {
        return type().isRecord();
    }
}
