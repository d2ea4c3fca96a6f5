package io.otol.flink.internal.serial;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.util.function.SupplierWithException;
import org.jspecify.annotations.Nullable;

/** A record's bytes: those of its components, in their order. */
public class Components<R extends Record> extends SelfTyped<R> {
    private final List<Part<?>> parts;
    private final RecordComponent[] components;
    private final Constructor<R> constructor;

    public Components(Class<R> type, Part<?>... parts) {
        super(type);
        this.parts = List.of(parts);
        components = type.getRecordComponents();
        if (components.length != parts.length) {
            throw new IllegalArgumentException(type + " needs one part for each component");
        }
        constructor = reflectively(() -> type.getConstructor(
                Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new)));
    }

    @Override
    @SuppressWarnings("unchecked")
    public final void write(R value, DataOutputView out) throws IOException {
        for (int i = 0; i < components.length; i++) {
            Method accessor = components[i].getAccessor();
            ((Part<Object>) parts.get(i)).write(reflectively(() -> accessor.invoke(value)), out);
        }
    }

    @Override
    public final R read(DataInputView in) throws IOException {
        return readFirst(components.length, in);
    }

    /** The other components are null or false, and the record's constructor may fill them in. */
    @Override
    public final R readFirst(int count, DataInputView in) throws IOException {
        @Nullable Object[] values = new Object[components.length];
        for (int i = 0; i < values.length; i++) {
            values[i] =
                    i < count ? parts.get(i).read(in) : components[i].getType() == boolean.class ? Boolean.FALSE : null;
        }
        return reflectively(() -> constructor.newInstance(values));
    }

    private static <T> T reflectively(SupplierWithException<T, ReflectiveOperationException> call) {
        try {
            return call.get();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot take a record apart, or make one", e);
        }
    }
}
