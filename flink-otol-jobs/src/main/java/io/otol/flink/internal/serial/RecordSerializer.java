package io.otol.flink.internal.serial;

import io.otol.flink.internal.migrate.EarlierRecords;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** Adapts a {@link RecordCodec} to Flink. */
public final class RecordSerializer<T> extends TypeSerializer<T> {
    private static final long serialVersionUID = 1L;

    private final Class<? extends RecordCodec<T>> codecClass;

    /** That of the bytes that it reads, if they have an earlier layout; else 0. */
    private final int earlierFormat;

    private transient @Nullable RecordCodec<T> codec;

    public RecordSerializer(Class<? extends RecordCodec<T>> codecClass) {
        this(codecClass, 0);
    }

    RecordSerializer(Class<? extends RecordCodec<T>> codecClass, int earlierFormat) {
        this.codecClass = codecClass;
        this.earlierFormat = earlierFormat;
    }

    RecordCodec<T> codec() {
        if (codec == null) {
            try {
                codec = codecClass.getConstructor().newInstance();
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(codecClass + " needs a public constructor without arguments", e);
            }
        }
        return codec;
    }

    @Override
    public boolean isImmutableType() {
        return codec().isImmutable();
    }

    @Override
    public TypeSerializer<T> duplicate() {
        return new RecordSerializer<>(codecClass, earlierFormat);
    }

    @Override
    public @Nullable T createInstance() {
        return null;
    }

    @Override
    public T copy(T from) {
        try {
            return codec().copy(from);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public T copy(T from, T reuse) {
        return copy(from);
    }

    @Override
    public void copy(DataInputView source, DataOutputView target) throws IOException {
        serialize(deserialize(source), target);
    }

    @Override
    public int getLength() {
        return -1;
    }

    @Override
    public void serialize(T record, DataOutputView target) throws IOException {
        codec().write(record, target);
    }

    @Override
    public T deserialize(DataInputView source) throws IOException {
        return earlierFormat == 0
                ? codec().read(source)
                : codec().readFirst(EarlierRecords.parts(codec().type(), earlierFormat), source);
    }

    @Override
    public T deserialize(T reuse, DataInputView source) throws IOException {
        return deserialize(source);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RecordSerializer<?> that
                && codecClass == that.codecClass
                && earlierFormat == that.earlierFormat;
    }

    @Override
    public int hashCode() {
        return codecClass.getName().hashCode();
    }

    @Override
    public TypeSerializerSnapshot<T> snapshotConfiguration() {
        return new RecordSnapshot<>(codecClass, earlierFormat);
    }
}
