package io.otol.core.internal.codec;

import io.otol.core.part.ObjectCodec;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads what {@link StateWriter} wrote. The methods without a value are for bytes that no class lists, such as those of an earlier layout. */
public final class StateReader extends StateStream {
    private final long layout;

    /** Reads the layout, and refuses one that this release does not know. */
    public StateReader(byte[] buffer, @Nullable ObjectCodec objects) {
        super(true, buffer, objects);
        layout = count();
        if (layout < 1 || layout > LAYOUT) {
            throw new IllegalArgumentException(
                    "the state has layout " + layout + ", and this release reads up to " + LAYOUT);
        }
    }

    public long layout() {
        return layout;
    }

    public long count() {
        return count(0);
    }

    public int size() {
        return size(0);
    }

    public boolean flag() {
        return flag(false);
    }

    public double number() {
        return number(0);
    }

    public double[] numbers() {
        return numbers(new double[0]);
    }

    /** Passes over the next nested bytes if they are these, and says whether they were. */
    public boolean skipIf(byte[] expected) {
        int start = position;
        int at = advance(length(0));
        boolean same = Arrays.equals(buffer, at, position, expected, 0, expected.length);
        position = same ? position : start;
        return same;
    }

    public byte[] rest() {
        return Arrays.copyOfRange(buffer, advance(buffer.length - position), position);
    }

    public boolean isAtEnd() {
        return position == buffer.length;
    }

    /** Reads a blank part that ends the bytes. */
    public void finish(Stored part) {
        part.transfer(this);
        finish();
    }

    public void finish() {
        check(isAtEnd(), "it runs on past its end");
    }
}
