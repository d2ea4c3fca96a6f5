package io.otol.flink.internal.learn.bucket;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.state.InputExtent;
import java.time.Duration;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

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

    // At the end, buckets that only one of several keys has are far sooner: from so many gaps on, and a day.
    private static final int LONE_GAPS = 7;
    private static final long DAY = Duration.ofDays(1).toMillis();

    /** A day may end earlier than the same weekday usually does by as much as those days differ, up to so many times the leeway. */
    private static final int WIDEST_CLOSING = 5;

    /** A bucket that lacks no more than this share counts as whole: that is within the noise of any total. */
    private static final double MISSING_SHARE = 0.02;

    public static Bounds of(InputExtent extent, BucketWidth width, BucketClock clock) {
        NavigableMap<Long, InputExtent.Span> outer = extent.outerBuckets();
        if (outer.isEmpty()) {
            return new Bounds(Long.MIN_VALUE, true, Long.MAX_VALUE, true, false);
        }
        long first = outermostReal(outer, width, false);
        long last = outermostReal(outer.descendingMap(), width, true);
        long earliest = requireNonNull(outer.get(first)).first();
        long latest = requireNonNull(outer.get(last)).last();
        // The last bucket need only reach as far as any does, such as to closing time. The first closes before that is
        // known.
        double leeway = MISSING_SHARE * (extent.largestOffset() - extent.leastOffset());
        return new Bounds(
                extent.continues() ? Long.MIN_VALUE : first,
                beginsWhole(earliest, first, clock.end(first)),
                last,
                extent.largestOffset() == 0
                        || (first != last
                                && (latest - last >= extent.largestOffset() - leeway
                                        || clock.end(last) - latest <= extent.leastRemainder() + leeway
                                        || (width.millis() == DAY && endsAsUsual(outer, last, leeway, clock)))),
                outer.size() > 2 || last - first <= farMillis(width));
    }

    static boolean beginsWhole(long earliest, long start, long end) {
        return earliest - start <= MISSING_SHARE * (end - start);
    }

    /** Whether a day goes on as long as the same day of the week has lately done. Four closings differ little by chance, so all weekdays tell how far they vary. */
    private static boolean endsAsUsual(
            NavigableMap<Long, InputExtent.Span> days, long day, double leeway, BucketClock clock) {
        long[] own = closingsBefore(days, day, clock);
        long range = LongStream.range(0, 7)
                .mapToObj(later -> closingsBefore(days, day + later * DAY, clock))
                .filter(closings -> closings.length > 0)
                .mapToLong(closings -> closings[closings.length - 1] - closings[0])
                .max()
                .orElse(0);
        return own.length > 0
                && closing(days, day) >= own[own.length / 2] - Math.min(WIDEST_CLOSING * leeway, leeway + range);
    }

    /** On the same day of the four weeks before, in rising order. */
    private static long[] closingsBefore(NavigableMap<Long, InputExtent.Span> days, long day, BucketClock clock) {
        return LongStream.rangeClosed(1, 4)
                .map(weeks -> clock.start(day + DAY / 2 - 7 * weeks * DAY))
                .filter(days::containsKey)
                .map(start -> closing(days, start))
                .sorted()
                .toArray();
    }

    private static long closing(NavigableMap<Long, InputExtent.Span> days, long day) {
        return requireNonNull(days.get(day)).last() - day;
    }

    public static long farMillis(BucketWidth width) {
        return Math.max(FAR_BUCKETS * width.longestMillis(), FAR_MILLIS);
    }

    private static long outermostReal(
            NavigableMap<Long, InputExtent.Span> fromOutside, BucketWidth width, boolean isEnd) {
        int[] keys =
                fromOutside.values().stream().mapToInt(InputExtent.Span::key).toArray();
        long[] starts = fromOutside.keySet().stream()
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
            boolean isLone = isEnd
                    && keys[0] != InputExtent.Span.MANY_KEYS
                    && Arrays.stream(keys, 0, wild).allMatch(key -> key == keys[0])
                    && Arrays.stream(keys).anyMatch(key -> key != keys[0]);
            if (Math.abs(starts[wild] - starts[wild - 1])
                    > (isLone ? Math.max(DAY, LONE_GAPS * usual) : Math.max(farMillis(width), FAR_GAPS * usual))) {
                return starts[wild];
            }
        }
        return starts[0];
    }
}
