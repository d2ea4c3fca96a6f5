package io.otol.core.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.part.ObjectCodec;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Writes state in the one format that checkpoints, savepoints and exports share.
 *
 * <p>Format 1. Doubles and longs take 8 bytes, little-endian. A count is an unsigned LEB128. Arrays and UTF-8 strings
 * start with their length as a count. A learner is the version (a count), a hash of the settings that shape its state
 * (a long), then its standardisers and its rule. A model adds its feature names, shadow OGD and scorecard. Each part's
 * {@code write} method lists its fields in order. To change any of them, raise {@link #VERSION} and keep reading the
 * old layout by {@link StateReader#version()}.
 */
public final class StateWriter {
    public static final int VERSION = 1;

    static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final @Nullable ObjectCodec objects;
    private byte[] buffer = new byte[2048];
    private int size;

    public StateWriter(@Nullable ObjectCodec objects) {
        this.objects = objects;
        count(VERSION);
    }

    public void count(long value) {
        reserve(10);
        long rest = value;
        while ((rest & ~0x7FL) != 0) {
            buffer[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        buffer[size++] = (byte) rest;
    }

    public void flag(boolean value) {
        count(value ? 1 : 0);
    }

    public void bits(long value) {
        reserve(Long.BYTES);
        LONGS.set(buffer, size, value);
        size += Long.BYTES;
    }

    public void number(double value) {
        bits(Double.doubleToRawLongBits(value));
    }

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

    public void bytes(byte[] values) {
        count(values.length);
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

    public byte[] toBytes() {
        return Arrays.copyOf(buffer, size);
    }

    private void reserve(int length) {
        if (size + length > buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.max(2 * buffer.length, size + length));
        }
    }
}
