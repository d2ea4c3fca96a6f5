package io.otol.flink.internal.learn.bucket;

import static java.util.Objects.requireNonNull;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.BucketCarry;
import io.otol.flink.internal.state.BucketTotals;
import io.otol.flink.internal.state.OpenBucket;
import io.otol.flink.internal.state.Overlap;
import io.otol.flink.internal.state.RecentRows;
import io.otol.flink.internal.state.SeriesCursor;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Aggregate;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One key's buckets: it adds events to the open ones, and closes them in order, the empty ones too. */
public final class Series {
    // A silent key ends after so many empty buckets or so long, whichever is more: no outage lasts that long.
    private static final int SILENT_BUCKETS = 1000;
    private static final long SILENT_MILLIS = Duration.ofDays(7).toMillis();

    /** As for any label that is learned. */
    private static final double LARGEST_LABEL = 1e30;

    /** Marks an event that was sent before its bucket began. */
    private static final String PLANNED = "\0planned";

    private final Bucketing bucketing;
    private final BucketClock clock;
    private final Store store;

    /** Whether an event without a label may be the plan for a bucket after the input's last. */
    private final boolean takesPlans;

    /** Whether a bucket that an earlier run has learned as empty can be given its rows. */
    private final boolean restates;

    /** Whether the learner is told how many events a bucket has had, by which it judges a thin or an empty one. */
    private final boolean tellsCounts;

    /** How far behind the watermark a new key may begin: the watermark then waits for that key. */
    private final long longestLag;

    private boolean hasNotedPart;

    /** The state of the current key, and what its buckets go to. */
    public interface Store {
        String key();

        @Nullable
        BucketTotals bucket(long start) throws Exception;

        void put(long start, BucketTotals totals) throws Exception;

        void remove(long start) throws Exception;

        OptionalLong firstOpen() throws Exception;

        @Nullable
        SeriesCursor cursor() throws Exception;

        /** Null ends the key. */
        void setCursor(@Nullable SeriesCursor cursor) throws Exception;

        /** Asks for {@link #close} once the input's time has passed this one. */
        void wakeAt(long time);

        void cancelWake(long time);

        void emit(Event bucket);

        /** Ahead of its bucket's time. */
        void emitPlan(Event plan);

        void reject(Event event, String reason);

        void note(String notice);

        /** The latest of those that an earlier run had added. */
        RecentRows earlierRows() throws Exception;

        /**
         * Keeps a row in mind for the next run.
         *
         * @param horizon if it is the first, rows up to this time may have come before
         */
        void remember(Event event, long horizon) throws Exception;

        /** Hears of rows that an earlier run had added. */
        void repeated(long rows);

        /** What the next run needs to add to a bucket that the input has ended in; empty if no export is wanted. */
        byte[] carry(SeriesCursor cursor, @Nullable BucketTotals totals, boolean isLearned) throws Exception;
    }

    public Series(Bucketing bucketing, LearningOptions options, BucketClock clock, Store store) {
        takesPlans = options.spec().forecastSteps() > 0 && !options.input().endless();
        restates = options.keepsHistory();
        tellsCounts = options.alerts();
        longestLag = options.input().waitsForLaggards() ? TrustedTime.MOST_SKEW : 0;
        this.bucketing = bucketing;
        this.clock = clock;
        this.store = store;
    }

    /**
     * Why the event can go into no bucket; null if it can.
     *
     * @param takesReturns false if no total may be negative. One large return would then cost its whole bucket
     */
    public static @Nullable String flaw(Event event, List<Aggregate> aggregates, boolean takesReturns) {
        if (event.example() == null) {
            return "it is a label for an earlier event, and buckets take none";
        }
        if (!BucketClock.covers(event.time())) {
            return "it has no time in the years 1 to 9999, which its bucket needs";
        }
        if (!takesReturns && aggregates.contains(Aggregate.SUM) && event.label() < 0) {
            return "its label is negative, as a return's is, and --bounds allows none";
        }
        return Math.abs(event.label()) > LARGEST_LABEL && !aggregates.equals(List.of(Aggregate.COUNT))
                ? "its label is beyond the limit of 10^30"
                : null;
    }

    private Aggregate how() {
        return bucketing.aggregateOf(store.key());
    }

    /** Whether it has what its bucket needs of it. */
    private boolean counts(Event event) {
        return event.hasLabel() || how().equals(Aggregate.COUNT);
    }

    /** Goes on in the bucket that an earlier run ended in. */
    public void resume(BucketCarry carry) throws Exception {
        SeriesCursor cursor = carry.cursor();
        if (carry.totals() != null) {
            store.put(cursor.next(), carry.totals());
        }
        moveTo(new SeriesCursor(cursor.next(), cursor.next(), cursor.latest(), carry.overlap()));
    }

    /** Goes on after the last bucket of an earlier run that has left none open. The event has that bucket's time. */
    public void resumeAfter(Event last) throws Exception {
        long next = clock.end(last.time());
        moveTo(new SeriesCursor(next, next, last, Overlap.unknownAfter(next - 1)));
    }

    /** Says whether the event was dealt with, as one that an earlier run had added or should have. */
    private boolean takesAsOld(Event event, long start, SeriesCursor cursor, long watermark) throws Exception {
        Overlap overlap = cursor.overlap();
        if (overlap == null || !counts(event)) {
            return false;
        }
        boolean isClosed = start < cursor.closedUpTo();
        if (event.time() < overlap.end() || isClosed) {
            RecentRows earlier = store.earlierRows();
            RecentRows.Finding found = earlier.find(event.time(), event);
            if (found == RecentRows.Finding.SEEN || (!found.isNew() && event.time() <= overlap.end())) {
                store.repeated(1);
                return true;
            } else if (isClosed
                    && restates
                    && !how().equals(Aggregate.INCREASE)
                    && clock.end(start) - 1 > watermark
                    && earlier.hasGap(start, clock.end(start))) {
                // The earlier run has taken the bucket for empty, so these rows are all that it has.
                BucketTotals totals = store.bucket(start);
                store.put(start, totals == null ? BucketTotals.of(event, how()) : totals.plus(event));
                store.remember(event, overlap.end());
                store.wakeAt(clock.end(start) - 1);
                return true;
            } else if (event.time() <= overlap.end() && (isClosed || found == RecentRows.Finding.OTHER_LABEL)) {
                store.reject(event, RecentRows.reason(overlap.end()));
                return true;
            }
        }
        if (!overlap.isOpen() || start != clock.start(overlap.end())) {
            return false;
        }
        Overlap next = overlap.plus(event);
        store.setCursor(new SeriesCursor(cursor.next(), cursor.closedUpTo(), cursor.latest(), next));
        boolean areAllOld = next.seen().equals(next.stored());
        if (areAllOld) {
            store.put(start, requireNonNull(next.without()));
            store.repeated(next.seen().count());
        }
        return areAllOld;
    }

    /**
     * On an endless input, passes an event without a label on at once: its bucket closes only when its time has passed.
     *
     * @param sent if that is before its bucket, the bucket may stay empty. Otherwise the event may be a reading that lacks its value
     */
    public void plan(Event event, long watermark, long sent) throws Exception {
        long start = clock.start(event.time());
        if (add(sent < start ? OpenBucket.marked(event, Map.of(PLANNED, "")) : event, watermark, true)) {
            store.emitPlan(bucketOf(event, start, Double.NaN, Map.of()));
        }
    }

    /** @param watermark the buckets that end by then are closed */
    public void add(Event event, long watermark) throws Exception {
        add(event, watermark, false);
    }

    /** Says whether the event has gone into its bucket. */
    private boolean add(Event event, long watermark, boolean isPlanAhead) throws Exception {
        long start = clock.start(event.time());
        long lastMoment = clock.end(start) - 1;
        SeriesCursor cursor = store.cursor();
        if (cursor != null && takesAsOld(event, start, cursor, watermark)) {
            return false;
        }
        boolean isYoung = cursor == null || cursor.latest() == null;
        if (lastMoment + (isYoung ? longestLag : 0) <= watermark || (cursor != null && start < cursor.closedUpTo())) {
            store.reject(
                    event,
                    "late: its bucket, from " + Instant.ofEpochMilli(start) + ", is closed"
                            + (lastMoment <= watermark || cursor == null || cursor.overlap() == null
                                    ? " (see --max-delay)"
                                    : ", and an earlier run has learned it"));
            return false;
        }
        BucketTotals totals = store.bucket(start);
        boolean isUnknown = totals == null || !counts(totals.latest());
        if (!counts(event)) {
            if (!(takesPlans || isPlanAhead) || !isUnknown) {
                store.reject(event, "it has no label to add to its bucket");
            }
            if (!isUnknown) {
                return false;
            }
        }
        // Until a label comes, an event without one keeps its bucket from passing for empty, and so for a 0.
        if (takesPlans && totals != null && isUnknown) {
            store.reject(totals.latest(), "it has no label, and a later event has taken its place in its bucket");
        }
        store.put(start, totals == null || isUnknown ? BucketTotals.of(event, how()) : totals.plus(event));
        store.remember(
                event,
                cursor == null
                        ? Long.MIN_VALUE
                        : cursor.overlap() == null
                                ? event.time()
                                : cursor.overlap().end());
        if (cursor == null) {
            moveTo(new SeriesCursor(start, Long.MIN_VALUE, null, null));
        } else if (start < cursor.next()) {
            store.cancelWake(clock.end(cursor.next()) - 1);
            moveTo(new SeriesCursor(start, cursor.closedUpTo(), cursor.latest(), cursor.overlap()));
        }
        return true;
    }

    /** Closes the bucket whose last moment this is. Once the input has ended, none is filled in beyond its last. */
    public void close(long lastMoment, Bounds bounds, boolean hasEnded) throws Exception {
        SeriesCursor cursor = store.cursor();
        if (cursor == null || clock.end(cursor.next()) - 1 != lastMoment) {
            closeRestated(clock.start(lastMoment), cursor);
            return;
        }
        long start = cursor.next();
        long end = lastMoment + 1;
        Event latest = cursor.latest();
        BucketTotals totals = store.bucket(start);
        if (totals != null) {
            store.remove(start);
        }
        Overlap overlap = cursor.overlap();
        if (overlap != null && overlap.repeatsLastAddition()) {
            store.repeated(overlap.seen().count());
            totals = overlap.without();
        }
        if (start >= bounds.first() && !(hasEnded && start > bounds.last())) {
            double label = label(totals, latest, start);
            latest = totals == null ? latest : totals.latest();
            boolean isPart = (overlap != null
                            && overlap.mayLackRows()
                            && (totals == null
                                    || !Bounds.beginsWhole(totals.first().time(), start, end)))
                    || (start == bounds.first() && !bounds.isFirstWhole())
                    || (hasEnded && start == bounds.last() && !bounds.isLastWhole());
            label = isPart ? ofPart(label) : label;
            boolean wasReported = overlap != null
                    && !Double.isNaN(label)
                    && overlap.learnedCount() == (totals == null ? 0 : totals.count());
            boolean hasRows = totals != null && counts(totals.latest());
            byte[] carry = hasEnded && start == bounds.last() && (hasRows || cursor.latest() != null)
                    ? store.carry(cursor, hasRows ? totals : null, !Double.isNaN(label))
                    : new byte[0];
            emit(
                    requireNonNull(latest),
                    start,
                    label,
                    OpenBucket.marks(
                            carry, wasReported, tellsCounts && totals != null && !addsUp() ? totals.count() : 0));
            if (hasRows && label == 0 && how().takesEmptyForZero()) {
                // Its rows may only say that the day was closed, which the empty days after it must not inherit.
                latest = withFeaturesOf(cursor.latest(), latest);
            }
        } else if (totals != null && counts(totals.latest())) {
            store.reject(
                    totals.latest(),
                    "its time lies far from all others"
                            + (totals.count() > 1
                                    ? ", as do those of " + (totals.count() - 1) + " more in its bucket"
                                    : ""));
        } else if (totals != null && takesPlans) {
            emit(totals.latest(), start, Double.NaN, Map.of());
        }
        long silence = Math.max(SILENT_BUCKETS * bucketing.width().longestMillis(), SILENT_MILLIS);
        boolean goesOn = latest != null
                && bounds.mayFill()
                && end - latest.time() <= silence
                && end >= bounds.first()
                && !(hasEnded && end > bounds.last());
        OptionalLong next = goesOn ? OptionalLong.of(end) : store.firstOpen();
        if (next.isPresent()) {
            moveTo(new SeriesCursor(
                    next.getAsLong(),
                    end,
                    latest,
                    cursor.overlap() == null
                            ? null
                            : Overlap.upTo(cursor.overlap().end())));
        } else {
            store.setCursor(null);
        }
    }

    private static Event withFeaturesOf(@Nullable Event before, Event event) {
        Example example = before == null ? Example.of(Features.builder().build()) : before.example();
        return new Event(
                event.key(), null, event.time(), example, 0, null, event.origin(), event.kept(), event.group());
    }

    private void closeRestated(long start, @Nullable SeriesCursor cursor) throws Exception {
        BucketTotals totals = cursor != null && start < cursor.closedUpTo() ? store.bucket(start) : null;
        if (totals != null) {
            store.remove(start);
            emit(totals.latest(), start, label(totals, null, start), Map.of());
        }
    }

    private double label(@Nullable BucketTotals totals, @Nullable Event before, long start) {
        if (totals == null || totals.latest().kept().containsKey(PLANNED)) {
            return how().takesEmptyForZero() ? 0 : Double.NaN;
        }
        // After an empty bucket, nobody knows when a counter rose.
        boolean follows = before != null && how().equals(Aggregate.INCREASE) && clock.end(before.time()) == start;
        return totals.label(how(), before != null && follows ? before.label() : Double.NaN);
    }

    private boolean addsUp() {
        return how().takesEmptyForZero() || how().equals(Aggregate.INCREASE);
    }

    /** The total of half a day would look like a collapse. */
    private double ofPart(double label) {
        if (addsUp() && !hasNotedPart) {
            hasNotedPart = true;
            store.note(
                    "the input begins or ends inside a bucket, which is predicted but not learned, since its total may be incomplete. Such a last bucket is the first step of a forecast");
        }
        return addsUp() ? Double.NaN : label;
    }

    private void emit(Event latest, long start, double label, Map<String, String> marks) {
        store.emit(bucketOf(latest, start, label, marks));
    }

    private static Event bucketOf(Event latest, long start, double label, Map<String, String> marks) {
        return OpenBucket.marked(
                new Event(
                        latest.key(),
                        null,
                        start,
                        Example.of(requireNonNull(latest.example()).features()),
                        label,
                        null,
                        latest.origin(),
                        latest.kept(),
                        latest.group()),
                marks);
    }

    private void moveTo(SeriesCursor cursor) throws Exception {
        store.setCursor(cursor);
        store.wakeAt(clock.end(cursor.next()) - 1);
    }
}
