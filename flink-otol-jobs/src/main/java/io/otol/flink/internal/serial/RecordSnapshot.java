package io.otol.flink.internal.serial;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.migrate.EarlierClasses;
import io.otol.flink.internal.migrate.EarlierRecords;
import java.io.IOException;
import java.util.Arrays;
import org.apache.flink.api.common.typeutils.CompositeTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** What a checkpoint says of a {@link RecordSerializer}: the state format's version and the codec's class. */
public final class RecordSnapshot<T> implements TypeSerializerSnapshot<T> {
    private static final int FORMAT = 4;

    private @Nullable Class<? extends RecordCodec<T>> codecClass;

    /** 0 unless the bytes have an earlier layout than the codec writes. */
    private int earlierFormat;

    public RecordSnapshot() {}

    RecordSnapshot(Class<? extends RecordCodec<T>> codecClass, int earlierFormat) {
        this.earlierFormat = earlierFormat;
        this.codecClass = codecClass;
    }

    /** For state that was read in any layout and is written again, and so has today's. It finds the codecs in lists and maps too. */
    public static void markRewritten(TypeSerializerSnapshot<?> snapshot) {
        if (snapshot instanceof RecordSnapshot<?> own) {
            own.earlierFormat = 0;
        } else if (snapshot instanceof CompositeTypeSerializerSnapshot<?, ?> composite) {
            Arrays.stream(composite.getNestedSerializerSnapshots()).forEach(RecordSnapshot::markRewritten);
        }
    }

    @Override
    public int getCurrentVersion() {
        return earlierFormat == 0 ? FORMAT : earlierFormat;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
        out.writeUTF(requireNonNull(codecClass).getName());
    }

    @Override
    public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
        Wire.checkVersion(version, FORMAT);
        codecClass = codecNamed(in.readUTF(), loader);
        earlierFormat =
                EarlierRecords.parts(new RecordSerializer<>(codecClass).codec().type(), version) == EarlierRecords.WHOLE
                        ? 0
                        : version;
    }

    @SuppressWarnings("unchecked")
    private Class<? extends RecordCodec<T>> codecNamed(String name, ClassLoader loader) throws IOException {
        try {
            return (Class<? extends RecordCodec<T>>) Class.forName(EarlierClasses.nameToday(name), false, loader);
        } catch (ClassNotFoundException e) {
            throw new IOException("this state names " + name + ", and needs a newer flink-otol", e);
        }
    }

    @Override
    public TypeSerializer<T> restoreSerializer() {
        return new RecordSerializer<>(requireNonNull(codecClass), earlierFormat);
    }

    @Override
    public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(TypeSerializerSnapshot<T> old) {
        if (!(old instanceof RecordSnapshot<T> that) || codecClass != that.codecClass) {
            return TypeSerializerSchemaCompatibility.incompatible();
        }
        return that.earlierFormat == earlierFormat
                ? TypeSerializerSchemaCompatibility.compatibleAsIs()
                : TypeSerializerSchemaCompatibility.compatibleAfterMigration();
    }
}
