package io.otol.flink.record;

/** What a bucket of the clock makes of its events' labels. An empty bucket is 0 for a sum and a count, and else has no label. */
public enum Aggregate {
    /** Their total. */
    SUM,
    /** How many events there are, with or without a label. */
    COUNT,
    /** Their mean. */
    MEAN,
    /** The least. */
    MIN,
    /** The largest. */
    MAX,
    /** That of the latest event. */
    LAST,
    /** How far a counter has risen since the bucket before. A fall is a reset to 0. */
    INCREASE
}
