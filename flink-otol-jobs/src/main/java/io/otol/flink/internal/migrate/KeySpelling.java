package io.otol.flink.internal.migrate;

import java.util.Iterator;

/**
 * How a job of the command line spells its keys and ids. Format 1 kept their padding. Flink cannot move a key's state to another key, so
 * a job that goes on from such state keeps that spelling.
 */
public enum KeySpelling {
    AS_WRITTEN(1),
    NORMAL(3);

    /** The name of the state that says so, and of a setting in earlier exports. */
    public static final String STORED_NAME = "reading-rules";

    public final int code;

    KeySpelling(int code) {
        this.code = code;
    }

    /** Format 1 stored no code, and format 2 stored 2. */
    public static KeySpelling of(Iterable<Integer> stored) {
        Iterator<Integer> codes = stored.iterator();
        return codes.hasNext() && codes.next() != AS_WRITTEN.code ? NORMAL : AS_WRITTEN;
    }
}
