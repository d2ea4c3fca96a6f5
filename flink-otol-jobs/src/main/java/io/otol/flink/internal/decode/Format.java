package io.otol.flink.internal.decode;

/** What a record is written in. */
public enum Format {
    JSON,
    CSV,
    LIBSVM
}
