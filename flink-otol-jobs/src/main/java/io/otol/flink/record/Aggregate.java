package io.otol.flink.record;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Locale;

/**
 * What a bucket of the clock makes of its events' labels. An empty bucket is 0 for a sum and a count, and else has no label.
 *
 * @param name as {@code --aggregate} takes it
 */
public record Aggregate(String name) implements Serializable {
    /** Their total. */
    public static final Aggregate SUM = new Aggregate("sum");

    /** How many events there are, with or without a label. */
    public static final Aggregate COUNT = new Aggregate("count");

    /** Their mean. */
    public static final Aggregate MEAN = new Aggregate("mean");

    /** The least. */
    public static final Aggregate MIN = new Aggregate("min");

    /** The largest. */
    public static final Aggregate MAX = new Aggregate("max");

    /** That of the latest event. */
    public static final Aggregate LAST = new Aggregate("last");

    /** How far a counter has risen since the bucket before. A fall is a reset to 0. */
    public static final Aggregate INCREASE = new Aggregate("increase");

    /** @throws IllegalArgumentException that says which names there are */
    public Aggregate {
        name = name.strip().toLowerCase(Locale.ROOT);
        if (name.matches("p(?!0*\\.?0*$)\\d{1,2}(\\.\\d{1,6})?")) {
            name = "p" + new BigDecimal(name.substring(1)).stripTrailingZeros().toPlainString();
        } else if (!name.matches("sum|count|mean|min|max|last|increase")) {
            throw new IllegalArgumentException(
                    "'" + name
                            + "' is not one of sum, count, mean, min, max, last, increase, or a percentile above p0 and below p100, such as p95 or p99.9");
        }
    }

    /** The label that so many percent of them do not exceed, such as 95. It is above 0 and below 100. */
    public static Aggregate percentile(double percent) {
        return new Aggregate("p" + percent);
    }

    /** Whether it is a {@link #percentile}. */
    public boolean isPercentile() {
        return name.charAt(0) == 'p';
    }

    /** Whether an empty bucket is a 0. */
    public boolean takesEmptyForZero() {
        return equals(SUM) || equals(COUNT);
    }
}
