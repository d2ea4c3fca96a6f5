package io.otol.flink.internal.text;

/** The size of the largest record that is read. */
public final class RecordLimit {
    public static final int MOST_BYTES = 4 << 20;
    public static final String TOO_LARGE = "the record is larger than the limit of 4 MiB";

    /** How much of a record that is too large is kept, to recognise it by. */
    public static final int EXCERPT = 1024;

    private RecordLimit() {}
}
