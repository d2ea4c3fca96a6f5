package io.otol.flink.internal.serial;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeinfo.BasicTypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.CompositeType;
import org.apache.flink.api.common.typeutils.TypeSerializer;

/** The type information of a record whose components Flink may see. The Table API makes columns of them, and need not be there. */
final class ColumnsType<T> extends CompositeType<T> {
    private static final long serialVersionUID = 1L;

    private final RecordSerializer<T> serializer;
    private final int columns;

    ColumnsType(Class<T> type, Class<? extends RecordCodec<T>> codecClass, int columns) {
        super(type);
        this.columns = columns;
        serializer = new RecordSerializer<>(codecClass);
    }

    @Override
    public TypeSerializer<T> createSerializer(SerializerConfig config) {
        return serializer.duplicate();
    }

    @Override
    public String[] getFieldNames() {
        return Arrays.stream(getTypeClass().getRecordComponents())
                .limit(columns)
                .map(RecordComponent::getName)
                .toArray(String[]::new);
    }

    @Override
    public int getFieldIndex(String name) {
        return List.of(getFieldNames()).indexOf(name);
    }

    @Override
    public <X> TypeInformation<X> getTypeAt(String name) {
        return getTypeAt(indexOf(name));
    }

    @Override
    @SuppressWarnings("unchecked")
    public <X> TypeInformation<X> getTypeAt(int index) {
        return (TypeInformation<X>)
                typeOf(getTypeClass().getRecordComponents()[index].getGenericType());
    }

    private static TypeInformation<?> typeOf(Type type) {
        return type instanceof ParameterizedType map
                ? Types.MAP(typeOf(map.getActualTypeArguments()[0]), typeOf(map.getActualTypeArguments()[1]))
                : BasicTypeInfo.getInfoFor((Class<?>) type);
    }

    @Override
    public void getFlatFields(String expression, int offset, List<FlatFieldDescriptor> result) {
        (expression.equals("*") ? IntStream.range(0, getArity()) : IntStream.of(indexOf(expression)))
                .forEach(index -> result.add(new FlatFieldDescriptor(offset + index, getTypeAt(index))));
    }

    private int indexOf(String name) {
        int index = getFieldIndex(name);
        if (index < 0) {
            throw new InvalidFieldReferenceException(this + " has no field " + name);
        }
        return index;
    }

    @Override
    protected TypeComparatorBuilder<T> createTypeComparatorBuilder() {
        throw new UnsupportedOperationException(this + " has no order: use a key selector");
    }

    @Override
    public boolean isBasicType() {
        return false;
    }

    @Override
    public boolean isTupleType() {
        return false;
    }

    @Override
    public boolean isKeyType() {
        return false;
    }

    @Override
    public boolean isSortKeyType() {
        return false;
    }

    @Override
    public int getArity() {
        return columns;
    }

    @Override
    public int getTotalFields() {
        return getArity();
    }

    @Override
    public boolean canEqual(Object other) {
        return other instanceof ColumnsType;
    }
}
