package io.otol.flink.internal.frame;

import org.jspecify.annotations.Nullable;

/**
 * One record's bytes.
 *
 * @param line where it starts, counting from 1
 * @param problem why it cannot be used, if that is already known; the bytes are then only its start
 */
public record Frame(byte[] bytes, long line, @Nullable String problem) {
    public static final int MOST_BYTES = 4 << 20;
    public static final String TOO_LARGE = "the record is larger than the limit of 4 MiB";

    /** How much of a record that is too large is kept, to recognise it by. */
    public static final int EXCERPT = 1024;
}
