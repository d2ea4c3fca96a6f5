package io.otol.flink.internal.input.schema;

import java.io.Serializable;
import java.util.List;

/** What a schema knows of its input's format. */
public interface Dialect extends Serializable {
    /** How a record's fields are named. */
    enum Layout {
        /** By paths through objects and arrays, which each record brings itself. */
        NESTED,
        /** By the columns of a header. */
        TABLE,
        /** By numbers; one that is absent is 0. */
        INDEXED
    }

    /** What {@code --format} calls it, which are also the endings of its files' names. */
    List<String> words();

    Layout layout();

    default String delimiter(String given) {
        return given;
    }
}
