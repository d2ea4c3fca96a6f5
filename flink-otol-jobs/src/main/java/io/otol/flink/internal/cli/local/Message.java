package io.otol.flink.internal.cli.local;

import org.jspecify.annotations.Nullable;

/** One record to feed, and the key that chooses its partition; null if it has none. */
public record Message(@Nullable String key, byte[] value) {}
