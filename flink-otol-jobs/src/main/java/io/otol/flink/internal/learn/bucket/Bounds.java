package io.otol.flink.internal.learn.bucket;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.state.InputExtent;
import java.time.Duration;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.stream.IntStream;

/**
 * The starts of the input's first and last real bucket so far, and whether it covers each of them whole. A few buckets far
 * beyond all others are not real: their times were mistyped.
 *
 * @param mayFill false while there are only two buckets, far apart: either may be the wild one
 */
public record Bounds(long first, boolean isFirstWhole, long last, boolean isLastWhole, boolean mayFill) {
    /** At most so many buckets at each end are taken for wild. More are a real stretch before or after a pause. */
    private static final int MOST_WILD = 3;

    // A gap is far from so many buckets and days on, as it is for the seasons, and from so many of the gaps beside it.
    private static final int FAR_BUCKETS = 50;
    private static final long FAR_MILLIS = Duration.ofDays(14).toMillis();
    private static final int FAR_GAPS = 10;

    /** A bucket that lacks no more than this share counts as whole: that is within the noise of any total. */
    private static final double MISSING_SHARE = 0.02;

    public static Bounds of(InputExtent extent, BucketWidth width, BucketClock clock) {
        NavigableMap<Long, InputExtent.Span> outer = extent.outerBuckets();
        if (outer.isEmpty()) {
            return new Bounds(Long.MIN_VALUE, true, Long.MAX_VALUE, true, false);
        }
        long first = outermostReal(outer.keySet(), width);
        long last = outermostReal(outer.descendingKeySet(), width);
        long earliest = requireNonNull(outer.get(first)).first();
        long latest = requireNonNull(outer.get(last)).last();
        // The last bucket need only reach as far as any does, such as to closing time. The first closes before that is
        // known.
        double leeway = MISSING_SHARE * (extent.largestOffset() - extent.leastOffset());
        return new Bounds(
                first,
                earliest - first <= MISSING_SHARE * (clock.end(first) - first),
                last,
                extent.largestOffset() == 0
                        || (first != last
                                && (latest - last >= extent.largestOffset() - leeway
                                        || clock.end(last) - latest <= extent.leastRemainder() + leeway)),
                outer.size() > 2 || last - first <= farMillis(width));
    }

    public static long farMillis(BucketWidth width) {
        return Math.max(FAR_BUCKETS * width.longestMillis(), FAR_MILLIS);
    }

    private static long outermostReal(Collection<Long> fromOutside, BucketWidth width) {
        long[] starts = fromOutside.stream()
                .limit(InputExtent.KEPT)
                .mapToLong(start -> start)
                .toArray();
        for (int wild = Math.min(MOST_WILD, (starts.length - 1) / 2); wild > 0; wild--) {
            long[] gaps = IntStream.range(wild + 1, starts.length)
                    .mapToLong(i -> Math.abs(starts[i] - starts[i - 1]))
                    .sorted()
                    .toArray();
            // The median, since the other end may have wild times too.
            long usual = gaps[(gaps.length - 1) / 2];
            if (Math.abs(starts[wild] - starts[wild - 1]) > Math.max(farMillis(width), FAR_GAPS * usual)) {
                return starts[wild];
            }
        }
        return starts[0];
    }
}
