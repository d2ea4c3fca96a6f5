package io.otol.flink.internal.output.encode;

/** Turns records into lines, without their ends. For one thread. */
public interface LineEncoder<T> {
    byte[] line(T record);

    /** The line that stands above all others; empty if there is none. */
    default byte[] header() {
        return new byte[0];
    }
}
