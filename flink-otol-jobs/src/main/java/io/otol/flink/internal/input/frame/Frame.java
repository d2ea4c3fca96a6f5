package io.otol.flink.internal.input.frame;

import org.jspecify.annotations.Nullable;

/**
 * One record's bytes.
 *
 * @param line where it starts, counting from 1
 * @param problem why it cannot be used, if that is already known; the bytes are then only its start
 */
public record Frame(byte[] bytes, long line, @Nullable String problem) {}
