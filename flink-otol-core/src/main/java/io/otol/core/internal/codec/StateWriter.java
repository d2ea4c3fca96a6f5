package io.otol.core.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.part.ObjectCodec;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes stored state. The package's description has the layout. */
public final class StateWriter {
    /** The format that is written. */
    public static final int VERSION = 2;

    static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final @Nullable ObjectCodec objects;
    private byte[] buffer = new byte[2048];
    private int size;

    /** Starts with the format. The codec is needed only for {@link #object}. */
    public StateWriter(@Nullable ObjectCodec objects) {
        this.objects = objects;
        count(VERSION);
    }

    /** A whole number that is not negative; a small one takes a byte. */
    public void count(long value) {
        reserve(10);
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            buffer[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        buffer[size++] = (byte) rest;
    }

    /** A yes or no. */
    public void flag(boolean value) {
        count(value ? 1 : 0);
    }

    /** All 64 bits of a long. */
    public void bits(long value) {
        reserve(Long.BYTES);
        LONGS.set(buffer, size, value);
        size += Long.BYTES;
    }

    /** A double, to the bit. */
    public void number(double value) {
        bits(Double.doubleToRawLongBits(value));
    }

    /** A finite number that a person chose, such as 0.03. It takes a few bytes, and comes back to the bit. */
    public void constant(double value) {
        BigDecimal decimal = BigDecimal.valueOf(value).stripTrailingZeros();
        signed(decimal.unscaledValue().longValueExact());
        signed(-decimal.scale());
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
        reserve(length * Long.BYTES);
        for (int i = 0; i < length; i++) {
            LONGS.set(buffer, size + i * Long.BYTES, Double.doubleToRawLongBits(values[from + i]));
        }
        size += length * Long.BYTES;
    }

    /** A slice of floats, to the bit and without its length. */
    public void floats(float[] values, int from, int length) {
        reserve(length * Float.BYTES);
        ByteBuffer.wrap(buffer, size, length * Float.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .asFloatBuffer()
                .put(values, from, length);
        size += length * Float.BYTES;
    }

    /** Nested bytes. */
    public void bytes(byte[] values) {
        count(values.length);
        reserve(values.length);
        System.arraycopy(values, 0, buffer, size, values.length);
        size += values.length;
    }

    /** A string, as UTF-8. */
    public void text(String value) {
        bytes(value.getBytes(UTF_8));
    }

    /** Whatever the codec makes of it, as nested bytes. */
    public void object(Object value) {
        if (objects == null) {
            throw new IllegalStateException("storing a custom learner needs an ObjectCodec");
        }
        bytes(objects.encode(value));
    }

    /** A copy of what was written. */
    public byte[] toBytes() {
        return Arrays.copyOf(buffer, size);
    }

    private void reserve(int length) {
        if (size + length > buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.max(2 * buffer.length, size + length));
        }
    }

    /** The first so many floats, with that length. */
    public void floats(float[] values, int length) {
        count(length);
        floats(values, 0, length);
    }
}
