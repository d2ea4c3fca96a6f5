package io.otol.flink.internal.input.probe;

/**
 * How far a file's rows are from the order of their times.
 *
 * @param withinKeys whether any row comes after a later one of its own key
 * @param lateness the most by which a row comes after a later one of any key, in milliseconds; {@link #UNKNOWN} if not all rows were seen
 * @param acrossKeys whether any row comes after a later one at all
 * @param canBeSorted false if rows that are paired by id lack times, and so go by the order of the file
 * @param byClass whether it has no times, and is sorted by its class
 */
public record Disorder(
        boolean hasTimes, boolean withinKeys, long lateness, boolean acrossKeys, boolean canBeSorted, boolean byClass) {
    public static final long UNKNOWN = -1;
    public static final Disorder NONE = new Disorder(false, false, UNKNOWN, false, false, false);
    static final Disorder BY_CLASS = new Disorder(false, false, UNKNOWN, false, false, true);
}
