package io.otol.flink.internal.learn;

import org.apache.flink.streaming.api.datastream.DataStream;

/** Joins streams without the warning that a generic array would bring. */
public final class Unions {
    private Unions() {}

    @SuppressWarnings("unchecked")
    public static <T> DataStream<T> of(DataStream<T> first, DataStream<T> second) {
        return first.union(second);
    }
}
