package io.otol.flink.internal.input.schema;

/** What a feature's values are. */
public enum Kind {
    NUMBER,
    CATEGORY,
    /** Free text, learned as its words. */
    TEXT,
    /** Left out: as categories, dates would never repeat. */
    DATE,
    /** Each value is taken for what it looks like. */
    UNKNOWN
}
