package io.otol.flink.internal.serial;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.apache.flink.types.StringValue;
import org.jspecify.annotations.Nullable;

/** The fields that codecs are made of. Unlike {@code writeUTF}, they have no limit on length. */
public final class Wire {
    private Wire() {}

    /** Null is written too. */
    public static void writeText(@Nullable String text, DataOutputView out) throws IOException {
        StringValue.writeString(text, out);
    }

    public static @Nullable String readOptionalText(DataInputView in) throws IOException {
        return StringValue.readString(in);
    }

    public static String readText(DataInputView in) throws IOException {
        return requireNonNull(readOptionalText(in));
    }

    public static void writeBytes(byte[] bytes, DataOutputView out) throws IOException {
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    public static byte[] readBytes(DataInputView in) throws IOException {
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        return bytes;
    }

    /** Each value as its text. */
    public static <V> void writeMap(Map<String, V> map, DataOutputView out) throws IOException {
        out.writeInt(map.size());
        for (Map.Entry<String, V> entry : map.entrySet()) {
            writeText(entry.getKey(), out);
            writeText(String.valueOf(entry.getValue()), out);
        }
    }

    /** In the order written. It cannot be changed. */
    public static <V> Map<String, V> readMap(DataInputView in, Function<String, V> parser) throws IOException {
        int size = in.readInt();
        if (size == 0) {
            return Map.of();
        }
        Map<String, V> map = new LinkedHashMap<>();
        for (int left = size; left > 0; left--) {
            map.put(readText(in), parser.apply(readText(in)));
        }
        return Collections.unmodifiableMap(map);
    }

    /** A value may be null. An empty map takes one byte. */
    public static void writeTexts(Map<String, String> texts, DataOutputView out) throws IOException {
        if (!texts.isEmpty()) {
            for (Map.Entry<String, String> entry : texts.entrySet()) {
                writeText(entry.getKey(), out);
                writeText(entry.getValue(), out);
            }
        }
        writeText(null, out);
    }

    public static Map<String, String> readTexts(DataInputView in) throws IOException {
        String name = readOptionalText(in);
        if (name == null) {
            return Map.of();
        }
        Map<String, String> texts = new LinkedHashMap<>();
        for (; name != null; name = readOptionalText(in)) {
            texts.put(name, readOptionalText(in));
        }
        return Collections.unmodifiableMap(texts);
    }

    /** Refuses what a later release has stored. */
    public static void checkVersion(int version, int newest) throws IOException {
        if (version > newest) {
            throw new IOException("this state has format " + version + ", and needs a newer flink-otol");
        }
    }
}
