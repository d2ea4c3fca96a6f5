package io.otol.flink.internal.serial;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.types.StringValue;
import org.apache.flink.util.function.BiConsumerWithException;
import org.apache.flink.util.function.FunctionWithException;

/** The parts that records are made of. */
public final class Parts {
    public static final Part<Boolean> FLAG = of((value, out) -> out.writeBoolean(value), DataInputView::readBoolean);
    public static final Part<Integer> BYTE = of((value, out) -> out.writeByte(value), DataInputView::readUnsignedByte);
    public static final Part<Integer> INT = of((value, out) -> out.writeInt(value), DataInputView::readInt);
    public static final Part<Long> LONG = of((value, out) -> out.writeLong(value), DataInputView::readLong);
    public static final Part<Double> NUMBER = of((value, out) -> out.writeDouble(value), DataInputView::readDouble);
    public static final Part<byte[]> BYTES = of(Wire::writeBytes, Wire::readBytes);

    /** It may be null. */
    public static final Part<String> TEXT = of(Wire::writeText, StringValue::readString);

    public static final Part<Map<String, String>> TEXTS = of(Wire::writeMap, in -> Wire.readMap(in, text -> text));
    public static final Part<Map<String, Double>> NUMBERS = of(Wire::writeMap, in -> Wire.readMap(in, Double::valueOf));

    private Parts() {}

    public static <T> Part<T> of(
            BiConsumerWithException<T, DataOutputView, IOException> writer,
            FunctionWithException<DataInputView, T, IOException> reader) {
        return new Part<>() {
            @Override
            public void write(T value, DataOutputView out) throws IOException {
                writer.accept(value, out);
            }

            @Override
            public T read(DataInputView in) throws IOException {
                return reader.apply(in);
            }
        };
    }

    public static <E extends Enum<E>> Part<E> byName(Class<E> type) {
        return of((value, out) -> Wire.writeText(value.name(), out), in -> Enum.valueOf(type, Wire.readText(in)));
    }

    @SuppressWarnings("NullAway") // Only reflection sees the null, and hands it to a component that may be null.
    public static <T> Part<T> optional(Part<T> part) {
        return of(
                (value, out) -> {
                    out.writeBoolean(value != null);
                    if (value != null) {
                        part.write(value, out);
                    }
                },
                in -> in.readBoolean() ? part.read(in) : null);
    }

    /** With its size. What is read cannot be changed. */
    public static <T> Part<List<T>> list(Part<Integer> size, Part<T> item) {
        return of(
                (items, out) -> {
                    size.write(items.size(), out);
                    for (T each : items) {
                        item.write(each, out);
                    }
                },
                in -> {
                    List<T> items = new ArrayList<>();
                    for (int left = size.read(in); left > 0; left--) {
                        items.add(item.read(in));
                    }
                    return List.copyOf(items);
                });
    }
}
