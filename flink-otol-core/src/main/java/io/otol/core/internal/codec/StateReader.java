package io.otol.core.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.part.ObjectCodec;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads what {@link StateWriter} wrote. Bytes that end early or run on are an {@link IllegalArgumentException}. */
public final class StateReader {
    /** Of the bytes. It is raised with any change to them, and is not the format that a release has. */
    public static final int LAYOUT = 5;

    static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    static final VarHandle FLOATS = MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

    /** From so many values on, one copy through a buffer is faster than a loop. */
    static final int BULK = 24;

    private static final int DEEPEST = 64;

    private final byte[] buffer;
    private final @Nullable ObjectCodec objects;
    private final long layout;
    private int position;

    /** Reads the layout, and refuses one that this release does not know. */
    public StateReader(byte[] buffer, @Nullable ObjectCodec objects) {
        this.buffer = buffer;
        this.objects = objects;
        this.layout = count();
        if (layout < 1 || layout > LAYOUT) {
            throw new IllegalArgumentException(
                    "the state has layout " + layout + ", and this release reads up to " + LAYOUT);
        }
    }

    public @Nullable ObjectCodec objects() {
        return objects;
    }

    public long layout() {
        return layout;
    }

    /** A whole number that is not negative. */
    public long count() {
        if (position < buffer.length && buffer[position] >= 0) {
            return buffer[position++];
        }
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

    public int size() {
        long size = count();
        if (size < 0 || size > Integer.MAX_VALUE) {
            throw damaged("it has a size of " + size);
        }
        return (int) size;
    }

    public long signed() {
        long zigzag = count();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    public boolean flag() {
        return count() != 0;
    }

    public long bits() {
        require(Long.BYTES);
        long value = (long) LONGS.get(buffer, position);
        position += Long.BYTES;
        return value;
    }

    public double number() {
        return Double.longBitsToDouble(bits());
    }

    /** An array with its length. */
    public double[] numbers() {
        double[] values = new double[length()];
        numbers(values, 0, values.length);
        return values;
    }

    /** Fills a slice, whose length was not written. */
    public void numbers(double[] values, int from, int length) {
        if (length < BULK) {
            for (int i = 0; i < length; i++) {
                values[from + i] = number();
            }
        } else {
            take((long) length * Double.BYTES).asDoubleBuffer().get(values, from, length);
        }
    }

    /** A float, to the bit. */
    public float single() {
        require(Float.BYTES);
        float value = (float) FLOATS.get(buffer, position);
        position += Float.BYTES;
        return value;
    }

    /** Fills a slice of floats, whose length was not written. */
    public void floats(float[] values, int from, int length) {
        if (length < BULK) {
            for (int i = 0; i < length; i++) {
                values[from + i] = single();
            }
        } else {
            take((long) length * Float.BYTES).asFloatBuffer().get(values, from, length);
        }
    }

    /** So many of what {@link StateWriter#times} wrote. */
    public long[] times(int count) {
        long[] times = new long[count];
        long time = 0;
        for (int i = 0; i < count; ) {
            int length = size();
            if (length == 0 || length > count - i) {
                throw damaged("it has the wrong number of times");
            }
            for (long gap = signed(); length > 0; length--) {
                time += gap;
                times[i++] = time;
            }
        }
        return times;
    }

    /** Fills an array of ints, whose length was not written. */
    public void ints(int[] values) {
        take((long) values.length * Integer.BYTES).asIntBuffer().get(values);
    }

    private ByteBuffer take(long length) {
        require(length);
        position += (int) length;
        return ByteBuffer.wrap(buffer, position - (int) length, (int) length).order(ByteOrder.LITTLE_ENDIAN);
    }

    public float[] floats() {
        int length = length();
        float[] values = new float[length];
        floats(values, 0, length);
        return values;
    }

    public byte[] bytes() {
        int length = length();
        position += length;
        return Arrays.copyOfRange(buffer, position - length, position);
    }

    /** Passes over the next nested bytes if they are these, and says whether they were. */
    public boolean skipIf(byte[] expected) {
        int start = position;
        int length = length();
        boolean same = Arrays.equals(buffer, position, position + length, expected, 0, expected.length);
        position = same ? position + length : start;
        return same;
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

    public byte[] rest() {
        int from = position;
        position = buffer.length;
        return Arrays.copyOfRange(buffer, from, position);
    }

    public boolean isAtEnd() {
        return position == buffer.length;
    }

    public void finish() {
        if (position != buffer.length) {
            throw damaged("it runs on past its end");
        }
    }

    /** Refuses a tree that is nested deeper than any that is written. */
    public static void checkDepth(int depth) {
        if (depth > DEEPEST) {
            throw damaged("it is nested too deeply");
        }
    }

    public static IllegalArgumentException damaged(String how) {
        return new IllegalArgumentException("the state is damaged: " + how);
    }

    private void require(long length) {
        if (length < 0 || length > buffer.length - position) {
            throw damaged("it ends early");
        }
    }
}
