package io.otol.core.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.part.ObjectCodec;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Stored state on its way in or out, so that one listing of a class's fields serves for both. Each method takes a field's value. A writer
 * stores that and returns it; a reader returns the stored value, or fills the slice. Damaged bytes are an {@link IllegalArgumentException}.
 */
public abstract class StateStream {
    /** Of the bytes. It is raised with any change to them, and is not the format that a release has. */
    public static final int LAYOUT = 5;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle FLOATS =
            MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

    /** From so many values on, one copy through a buffer is faster than a loop. */
    private static final int BULK = 24;

    private static final int LEAST_GROWTH = 1024;

    /** A part of a key's state. */
    public interface Stored {
        /**
         * Lists its fields in their stored order, as in {@code count = state.count(count)}. Only a blank part is read into. Writing sets each
         * field again, so {@code toBytes} takes a lock: Flink's heap backend may copy a model while it writes that model out.
         */
        void transfer(StateStream state);
    }

    public final boolean isReading;

    /** Needed only for a learner of the user's own. */
    public final @Nullable ObjectCodec objects;

    byte[] buffer;
    int position;

    StateStream(boolean isReading, byte[] buffer, @Nullable ObjectCodec objects) {
        this.isReading = isReading;
        this.buffer = buffer;
        this.objects = objects;
    }

    /** A whole number that is not negative; a small one takes a byte. */
    public final long count(long value) {
        long count = 0;
        for (int shift = 0; ; shift += 7) {
            int at = advance(1);
            if (!isReading) {
                long rest = value >>> shift;
                buffer[at] = (byte) ((rest & ~0x7FL) == 0 ? rest : rest | 0x80);
            }
            count |= (buffer[at] & 0x7FL) << shift;
            if (buffer[at] >= 0) {
                return count;
            }
        }
    }

    /** A count that fits an int. */
    public final int size(int value) {
        long size = count(value);
        check(size >= 0 && size <= Integer.MAX_VALUE, "it has a size beyond all limits");
        return (int) size;
    }

    /** A count of things that follow, each at least a byte long. */
    public final int length(int value) {
        int length = size(value);
        check(!isReading || length <= buffer.length - position, "it ends early");
        return length;
    }

    /** A whole number of either sign; a small one takes a byte. */
    public final long signed(long value) {
        long zigzag = count((value << 1) ^ (value >> 63));
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    public final boolean flag(boolean value) {
        return count(value ? 1 : 0) != 0;
    }

    /** By its position. */
    @SuppressWarnings("EnumOrdinal")
    public final <E extends Enum<E>> E constant(E value) {
        int ordinal = size(value.ordinal());
        if (ordinal == value.ordinal()) {
            return value;
        }
        E[] all = value.getDeclaringClass().getEnumConstants();
        check(ordinal < all.length, "it names a kind that no release has");
        return all[ordinal];
    }

    public final long bits(long value) {
        int at = advance(Long.BYTES);
        if (!isReading) {
            LONGS.set(buffer, at, value);
        }
        return (long) LONGS.get(buffer, at);
    }

    public final double number(double value) {
        return Double.longBitsToDouble(bits(Double.doubleToRawLongBits(value)));
    }

    public final float single(float value) {
        int at = advance(Float.BYTES);
        if (!isReading) {
            FLOATS.set(buffer, at, value);
        }
        return (float) FLOATS.get(buffer, at);
    }

    /** An array with its length. */
    public final double[] numbers(double[] values) {
        int length = length(values.length);
        double[] all = isReading ? new double[length] : values;
        numbers(all, 0, length);
        return all;
    }

    /** A slice, without its length. */
    public final void numbers(double[] values, int from, int length) {
        if (length < BULK) {
            for (int i = from; i < from + length; i++) {
                values[i] = number(values[i]);
            }
        } else if (isReading) {
            view(length, Double.BYTES).asDoubleBuffer().get(values, from, length);
        } else {
            view(length, Double.BYTES).asDoubleBuffer().put(values, from, length);
        }
    }

    /** The first so many floats, with that length. A reader returns just those. */
    public final float[] floats(float[] values, int used) {
        int length = length(used);
        float[] all = isReading ? new float[length] : values;
        floats(all, 0, length);
        return all;
    }

    /** A slice of floats, without its length. */
    public final void floats(float[] values, int from, int length) {
        if (length < BULK) {
            for (int i = from; i < from + length; i++) {
                values[i] = single(values[i]);
            }
        } else if (isReading) {
            view(length, Float.BYTES).asFloatBuffer().get(values, from, length);
        } else {
            view(length, Float.BYTES).asFloatBuffer().put(values, from, length);
        }
    }

    /** Four bytes each, without their number. */
    public final void ints(int[] values) {
        if (isReading) {
            view(values.length, Integer.BYTES).asIntBuffer().get(values);
        } else {
            view(values.length, Integer.BYTES).asIntBuffer().put(values);
        }
    }

    /** A slice of times, in runs of equal gaps and without its length. */
    public final void times(long[] times, int first, int end) {
        long time = 0;
        for (int at = first; at < end; ) {
            long own = times[at] - time;
            int length = run(at, end, next -> times[next] - times[next - 1] == own);
            for (long gap = signed(own); length > 0; length--) {
                time += gap;
                times[at++] = time;
            }
        }
    }

    /** The length of the run of like entries that starts at a place. Only a writer asks whether a later place continues the run. */
    public final int run(int from, int end, IntPredicate continues) {
        int to = from + 1;
        while (!isReading && to < end && continues.test(to)) {
            to++;
        }
        int length = size(to - from);
        check(length > 0 && length <= end - from, "a run of entries has the wrong length");
        return length;
    }

    /** With their length. */
    public final byte[] bytes(byte[] values) {
        int at = advance(length(values.length));
        if (isReading) {
            return Arrays.copyOfRange(buffer, at, position);
        }
        System.arraycopy(values, 0, buffer, at, values.length);
        return values;
    }

    public final String text(String value) {
        byte[] bytes = bytes(value.getBytes(UTF_8));
        return isReading ? new String(bytes, UTF_8) : value;
    }

    public final @Nullable String optionalText(@Nullable String value) {
        return flag(value != null) ? text(requireNonNullElse(value, "")) : null;
    }

    /** A learner of the user's own. */
    public final Object object(Object value) {
        if (objects == null) {
            throw isReading
                    ? new IllegalArgumentException("restoring a custom learner needs an ObjectCodec")
                    : new IllegalStateException("storing a custom learner needs an ObjectCodec");
        }
        if (isReading) {
            return objects.decode(bytes(new byte[0]));
        }
        bytes(objects.encode(value));
        return value;
    }

    /** Returns the part. */
    public final <T extends Stored> T part(T part) {
        part.transfer(this);
        return part;
    }

    /** A part that may be absent, after a flag. */
    public final <T extends Stored> @Nullable T optional(@Nullable T part, Supplier<T> blank) {
        return flag(part != null) ? part(requireNonNullElseGet(part, blank)) : null;
    }

    /**
     * A collection with its size. A reader adds to it.
     *
     * @param item transfers one item, or a blank one, and returns the result
     */
    public final <T> void each(Collection<T> items, Supplier<T> blank, UnaryOperator<T> item) {
        Iterator<T> known = items.iterator();
        for (int left = length(items.size()); left > 0; left--) {
            T transferred = item.apply(isReading ? blank.get() : known.next());
            if (isReading) {
                items.add(transferred);
            }
        }
    }

    /** Likewise a map: each key, and then its value. */
    public final <K, V> void each(
            Map<K, V> entries, K blankKey, UnaryOperator<K> key, Supplier<V> blank, UnaryOperator<V> value) {
        Iterator<Map.Entry<K, V>> known = entries.entrySet().iterator();
        for (int left = length(entries.size()); left > 0; left--) {
            Map.Entry<K, V> entry = isReading ? Map.entry(blankKey, blank.get()) : known.next();
            K name = key.apply(entry.getKey());
            V transferred = value.apply(entry.getValue());
            if (isReading) {
                entries.put(name, transferred);
            }
        }
    }

    public final void texts(Collection<String> texts) {
        each(texts, () -> "", this::text);
    }

    /** @param damage what is wrong with the state unless it holds */
    public static void check(boolean holds, String damage) {
        if (!holds) {
            throw damaged(damage);
        }
    }

    public static IllegalArgumentException damaged(String how) {
        return new IllegalArgumentException("the state is damaged: " + how);
    }

    private ByteBuffer view(int count, int bytesEach) {
        int at = advance((long) count * bytesEach);
        return ByteBuffer.wrap(buffer, at, position - at).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Moves past so many bytes, and returns where they start. It may replace a writer's buffer. */
    final int advance(long length) {
        if (length > buffer.length - position) {
            grow(length);
        }
        position += (int) length;
        return position - (int) length;
    }

    private void grow(long length) {
        check(!isReading, "it ends early");
        buffer = Arrays.copyOf(
                buffer, Math.max(buffer.length + buffer.length / 2 + LEAST_GROWTH, Math.toIntExact(position + length)));
    }
}
