package io.otol.core.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.part.ObjectCodec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads what {@link StateWriter} wrote. Bytes that end early or run on are an {@link IllegalArgumentException}. */
public final class StateReader {
    private final byte[] buffer;
    private final @Nullable ObjectCodec objects;
    private final long version;
    private int position;

    public StateReader(byte[] buffer, @Nullable ObjectCodec objects) {
        this.buffer = buffer;
        this.objects = objects;
        this.version = count();
        if (version < 1 || version > StateWriter.VERSION) {
            throw new IllegalArgumentException(
                    "the state has format " + version + ", and this release reads up to " + StateWriter.VERSION);
        }
    }

    public long version() {
        return version;
    }

    public long count() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            require(1);
            byte next = buffer[position++];
            value |= (next & 0x7FL) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    /** A count of things that follow, each at least a byte long. */
    public int length() {
        long length = count();
        require(length);
        return (int) length;
    }

    public boolean flag() {
        return count() != 0;
    }

    public long bits() {
        require(Long.BYTES);
        long value = (long) StateWriter.LONGS.get(buffer, position);
        position += Long.BYTES;
        return value;
    }

    public double number() {
        return Double.longBitsToDouble(bits());
    }

    public double[] numbers() {
        double[] values = new double[length()];
        numbers(values, 0, values.length);
        return values;
    }

    public void numbers(double[] values, int from, int length) {
        require((long) length * Long.BYTES);
        for (int i = 0; i < length; i++) {
            values[from + i] = Double.longBitsToDouble((long) StateWriter.LONGS.get(buffer, position + i * Long.BYTES));
        }
        position += length * Long.BYTES;
    }

    public byte[] bytes() {
        int length = length();
        position += length;
        return Arrays.copyOfRange(buffer, position - length, position);
    }

    public String text() {
        int length = length();
        position += length;
        return new String(buffer, position - length, length, UTF_8);
    }

    public Object object() {
        if (objects == null) {
            throw new IllegalArgumentException("restoring a custom learner needs an ObjectCodec");
        }
        return objects.decode(bytes());
    }

    public void finish() {
        if (position != buffer.length) {
            throw new IllegalArgumentException("the state is damaged: it runs on past its end");
        }
    }

    private void require(long length) {
        if (length < 0 || length > buffer.length - position) {
            throw new IllegalArgumentException("the state is damaged: it ends early");
        }
    }
}
