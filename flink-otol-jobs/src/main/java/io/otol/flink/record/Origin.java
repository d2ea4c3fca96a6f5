package io.otol.flink.record;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Where a record came from, kept so that a rejection can say so.
 *
 * @param place what stands before the position, such as {@code "sales.csv:"}
 * @param position a line or an offset
 * @param raw the record as it was read; do not change it
 */
public record Origin(String place, long position, byte[] raw) implements Serializable {
    /** The place and the position, such as {@code sales.csv:17}. */
    public String source() {
        return place + position;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Origin that && source().equals(that.source()) && Arrays.equals(raw, that.raw);
    }

    @Override
    public int hashCode() {
        return source().hashCode();
    }

    @Override
    public String toString() {
        return source();
    }
}
