package io.otol.core.internal.codec;

import io.otol.core.part.ObjectCodec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes stored state, after its layout. */
public final class StateWriter extends StateStream {
    private static final int USUAL_SIZE = 256;

    public StateWriter(@Nullable ObjectCodec objects) {
        this(objects, USUAL_SIZE);
    }

    public StateWriter(@Nullable ObjectCodec objects, int expectedSize) {
        super(false, new byte[Math.max(USUAL_SIZE, expectedSize)], objects);
        count(LAYOUT);
    }

    /** Those of a part that holds no learner of the user's own. */
    public static byte[] bytesOf(Stored part) {
        StateWriter out = new StateWriter(null);
        part.transfer(out);
        return out.toBytes();
    }

    /** Bytes without their length. */
    public void append(byte[] values) {
        int at = advance(values.length);
        System.arraycopy(values, 0, buffer, at, values.length);
    }

    /** What was written. If that is just the expected size, it takes no copying. */
    public byte[] toBytes() {
        return position == buffer.length ? buffer : Arrays.copyOf(buffer, position);
    }

    /** A reader of what was written. */
    public StateReader reread() {
        return new StateReader(toBytes(), objects);
    }
}
