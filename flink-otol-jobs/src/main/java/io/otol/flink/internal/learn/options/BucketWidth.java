package io.otol.flink.internal.learn.options;

import java.io.Serializable;
import java.time.Duration;

/** The length of a bucket: so many milliseconds on the wall's clock, or else so many months. */
public record BucketWidth(long millis, int months) implements Serializable {
    private static final long DAY = Duration.ofDays(1).toMillis();
    private static final int MONTHS_IN_A_YEAR = 12;

    /** @throws IllegalArgumentException unless buckets of this length would lie alike in every day, or every year */
    public BucketWidth {
        boolean fits = months == 0
                ? millis > 0 && millis <= 366 * DAY && (DAY % millis == 0 || millis % DAY == 0)
                : millis == 0 && months > 0 && MONTHS_IN_A_YEAR % months == 0;
        if (!fits) {
            throw new IllegalArgumentException(
                    "a bucket must divide a day, as 15m does; or be up to 366 whole days; or be 1, 2, 3, 4, 6 or 12 months");
        }
    }

    /** A month counts as 31 days. */
    public long longestMillis() {
        return millis + months * 31L * DAY;
    }

    /** Checkpoints hold this, so it must not change. */
    public String spelling() {
        return months > 0
                ? months + "month"
                : millis % DAY == 0 ? millis / DAY + "d" : millis % 1000 == 0 ? millis / 1000 + "s" : millis + "ms";
    }

    /** Whether it is a day or longer, so that dates are enough. */
    public boolean isWholeDays() {
        return longestMillis() >= DAY;
    }
}
