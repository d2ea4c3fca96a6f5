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
        return hasColumns() ? new ColumnsType<>(this.type, codec) : new RecordType<>(codec);
    }

    /** Whether a table shows each of the record's components as a column. They must be texts, numbers, or maps of those. */
    protected boolean hasColumns() {
        return false;
    }
}
