package io.otol.flink.internal.serial;

import java.lang.reflect.Type;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInfoFactory;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/** A codec that is also its type's factory, so that {@code @TypeInfo} can name it. */
public abstract class SelfTyped<T> extends TypeInfoFactory<T> implements RecordCodec<T> {
    private final Class<T> type;

    protected SelfTyped(Class<T> type) {
        this.type = type;
    }

    @Override
    public final Class<T> type() {
        return type;
    }

    @Override
    @SuppressWarnings("unchecked")
    public final TypeInformation<T> createTypeInfo(Type type, Map<String, TypeInformation<?>> parameters) {
        Class<? extends RecordCodec<T>> codec = (Class<? extends RecordCodec<T>>) getClass();
        return columns() > 0 ? new ColumnsType<>(this.type, codec, columns()) : new RecordType<>(codec);
    }

    /**
     * How many of the record's components, from the first on, a table shows as columns. They must be texts, numbers, or maps of
     * those, and have a constructor. The count never changes: one more column would break a user's {@code SELECT *}.
     */
    protected int columns() {
        return 0;
    }
}
