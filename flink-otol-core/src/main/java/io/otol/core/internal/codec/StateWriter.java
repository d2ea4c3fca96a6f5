package io.otol.core.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.part.ObjectCodec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes stored state. The package's description has the layout. */
public final class StateWriter {

    private static final int USUAL_SIZE = 256;

    private final @Nullable ObjectCodec objects;
    private byte[] buffer;
    private int size;

    /** Starts with the layout. The codec is needed only for {@link #object}. */
    public StateWriter(@Nullable ObjectCodec objects) {
        this(objects, USUAL_SIZE);
    }

    public StateWriter(@Nullable ObjectCodec objects, int expectedSize) {
        this.objects = objects;
        buffer = new byte[Math.max(USUAL_SIZE, expectedSize)];
        count(StateReader.LAYOUT);
    }

    /** A whole number that is not negative; a small one takes a byte. */
    public void count(long value) {
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            put((byte) (rest | 0x80));
        }
        put((byte) rest);
    }

    private void put(byte value) {
        reserve(1);
        buffer[size++] = value;
    }

    public void flag(boolean value) {
        count(value ? 1 : 0);
    }

    public void bits(long value) {
        reserve(Long.BYTES);
        StateReader.LONGS.set(buffer, size, value);
        size += Long.BYTES;
    }

    public void number(double value) {
        bits(Double.doubleToRawLongBits(value));
    }

    public void single(float value) {
        reserve(Float.BYTES);
        StateReader.FLOATS.set(buffer, size, value);
        size += Float.BYTES;
    }

    /** A whole number of either sign; a small one takes a byte. */
    public void signed(long value) {
        count((value << 1) ^ (value >> 63));
    }

    /** An array with its length. */
    public void numbers(double[] values) {
        count(values.length);
        numbers(values, 0, values.length);
    }

    /** A slice, without its length. */
    public void numbers(double[] values, int from, int length) {
        if (length < StateReader.BULK) {
            for (int i = 0; i < length; i++) {
                number(values[from + i]);
            }
        } else {
            claim(length * Double.BYTES).asDoubleBuffer().put(values, from, length);
        }
    }

    /** The first so many floats, with that length. */
    public void floats(float[] values, int length) {
        count(length);
        floats(values, 0, length);
    }

    /** A slice of floats, to the bit and without its length. */
    public void floats(float[] values, int from, int length) {
        if (length < StateReader.BULK) {
            for (int i = 0; i < length; i++) {
                single(values[from + i]);
            }
        } else {
            claim(length * Float.BYTES).asFloatBuffer().put(values, from, length);
        }
    }

    /** A slice of times, in runs of equal gaps and without its length. */
    public void times(long[] times, int first, int end) {
        for (int from = first, to = first; from < end; from = to) {
            long gap = times[from] - (from == first ? 0 : times[from - 1]);
            do {
                to++;
            } while (to < end && times[to] - times[to - 1] == gap);
            count(to - from);
            signed(gap);
        }
    }

    /** Four bytes each, without their number. */
    public void ints(int[] values) {
        claim(values.length * Integer.BYTES).asIntBuffer().put(values);
    }

    private ByteBuffer claim(int length) {
        reserve(length);
        size += length;
        return ByteBuffer.wrap(buffer, size - length, length).order(ByteOrder.LITTLE_ENDIAN);
    }

    public void bytes(byte[] values) {
        count(values.length);
        append(values);
    }

    /** Bytes without their length. */
    public void append(byte[] values) {
        reserve(values.length);
        System.arraycopy(values, 0, buffer, size, values.length);
        size += values.length;
    }

    public void text(String value) {
        bytes(value.getBytes(UTF_8));
    }

    public void object(Object value) {
        if (objects == null) {
            throw new IllegalStateException("storing a custom learner needs an ObjectCodec");
        }
        bytes(objects.encode(value));
    }

    /** What was written. If that is just the expected size, it takes no copying. */
    public byte[] toBytes() {
        return size == buffer.length ? buffer : Arrays.copyOf(buffer, size);
    }

    /** A reader of what was written. */
    public StateReader reread() {
        return new StateReader(toBytes(), objects);
    }

    private void reserve(int length) {
        if (length > buffer.length - size) {
            grow(length);
        }
    }

    private void grow(int length) {
        buffer = Arrays.copyOf(buffer, Math.max(buffer.length + buffer.length / 2 + 4 * USUAL_SIZE, size + length));
    }
}
