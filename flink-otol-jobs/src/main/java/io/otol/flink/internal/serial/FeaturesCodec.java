package io.otol.flink.internal.serial;

import io.otol.core.Features;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** Features' bytes. Most streams repeat their names, so the last names are kept both as text and as bytes. */
public final class FeaturesCodec {
    private static final int NAMED = 1;
    private static final int SPARSE = 2;
    private static final int CATEGORIES = 4;
    private static final int BAGS = 8;
    private static final int SAME_NAMES = 16;

    private String[] names = {};
    private byte[] namesBlock = {};
    private byte[] buffer = {};
    private DoubleBuffer doubles = DoubleBuffer.allocate(0);

    /** @param namesBefore those of the features that the reader will have read last, if that is known */
    public void write(Features features, String @Nullable [] namesBefore, DataOutputView out) throws IOException {
        String[] given = features.names();
        boolean repeatsNames = given != null && Arrays.equals(given, namesBefore);
        @Nullable String[] categories = features.categories();
        double[] values = features.values();
        out.writeByte((given != null ? NAMED : 0)
                | (repeatsNames ? SAME_NAMES : 0)
                | (features.isSparse() ? SPARSE : 0)
                | (categories != null ? CATEGORIES : 0)
                | (features.bags().isEmpty() ? 0 : BAGS));
        out.writeInt(values.length);
        reserve(values.length * Double.BYTES);
        doubles.put(0, values);
        out.write(buffer, 0, values.length * Double.BYTES);
        if (given != null && !repeatsNames) {
            if (!Arrays.equals(given, names)) {
                DataOutputSerializer block = new DataOutputSerializer(256);
                for (String name : given) {
                    Wire.writeText(name, block);
                }
                names = given;
                namesBlock = block.getCopyOfBuffer();
            }
            Wire.writeBytes(namesBlock, out);
        }
        if (categories != null) {
            for (String category : categories) {
                Wire.writeText(category, out);
            }
        }
        if (!features.bags().isEmpty()) {
            writeBags(features.bags(), out);
        }
    }

    private static void writeBags(List<Features.Bag> bags, DataOutputView out) throws IOException {
        out.writeInt(bags.size());
        for (Features.Bag bag : bags) {
            Wire.writeText(bag.name(), out);
            out.writeInt(bag.items().size());
            for (String item : bag.items()) {
                Wire.writeText(item, out);
            }
        }
    }

    public Features read(DataInputView in) throws IOException {
        int form = in.readByte();
        Features features = read(form, in);
        if ((form & BAGS) == 0) {
            return features;
        }
        List<Features.Bag> bags = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            String name = Wire.readText(in);
            String[] items = new String[in.readInt()];
            for (int i = 0; i < items.length; i++) {
                items[i] = Wire.readText(in);
            }
            bags.add(new Features.Bag(name, List.of(items)));
        }
        return features.withBags(bags);
    }

    private Features read(int form, DataInputView in) throws IOException {
        double[] values = new double[in.readInt()];
        fill(in, values.length * Double.BYTES);
        doubles.get(0, values);
        if ((form & NAMED) == 0) {
            return Features.of(values);
        }
        if ((form & SAME_NAMES) == 0) {
            readNames(in, values.length);
        }
        if ((form & CATEGORIES) == 0) {
            return (form & SPARSE) == 0 ? Features.named(names, values, null) : Features.sparse(names, values);
        }
        @Nullable String[] categories = new String[values.length];
        for (int i = 0; i < categories.length; i++) {
            categories[i] = Wire.readOptionalText(in);
        }
        return Features.named(names, values, categories);
    }

    private void readNames(DataInputView in, int count) throws IOException {
        int length = in.readInt();
        fill(in, length);
        if (!Arrays.equals(buffer, 0, length, namesBlock, 0, namesBlock.length)) {
            namesBlock = Arrays.copyOf(buffer, length);
            DataInputDeserializer block = new DataInputDeserializer(namesBlock);
            names = new String[count];
            for (int i = 0; i < count; i++) {
                names[i] = Wire.readText(block);
            }
        }
    }

    private void fill(DataInputView in, int length) throws IOException {
        reserve(length);
        if (length > 0) {
            in.readFully(buffer, 0, length);
        }
    }

    private void reserve(int length) {
        if (buffer.length < length) {
            buffer = new byte[2 * length];
            doubles = ByteBuffer.wrap(buffer).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
        }
    }
}
