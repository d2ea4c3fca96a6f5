package io.otol.flink.internal.sql;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.core.part.RefusedException;
import io.otol.flink.internal.learn.bucket.BucketClock;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Key;
import io.otol.flink.internal.state.ModelStore;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a function can do about its rows' times, though it can neither sort nor add up. */
final class RowSeries {
    /** Rows that overtake each other in a shuffle or a backlog stay within this, or within ten of their usual steps. */
    private static final long FAR_MILLIS = Duration.ofDays(1).toMillis();

    /** As with {@code --every}, a key that is silent for more buckets has paused. */
    private static final int MOST_FILLED = 1000;

    private final LearningOptions options;
    private final RowStore store;

    /** Null unless empty buckets are filled. */
    private final @Nullable BucketClock buckets;

    RowSeries(Call call, RowStore store) {
        options = call.options();
        this.store = store;
        buckets = call.filled() == null ? null : new BucketClock(call.filled());
    }

    /** @throws RefusedException if the row's prediction would know labels that are far later */
    void follow(Event event) {
        if (event.example() == null || event.time() == Event.NO_TIME) {
            return;
        }
        long now = System.currentTimeMillis();
        TrustedTime reached = store.reached;
        if (reached == null || reached.isRefutedBy(event.time(), now)) {
            reached = new TrustedTime(FAR_MILLIS);
        }
        if (reached.isFarBehind(event.time())) {
            throw new RefusedException(
                    "late: its partition has already learned rows up to " + Instant.ofEpochMilli(reached.value())
                            + ". Give the rows in the order of their times, or set 'time' to 'none'");
        }
        if (event.hasLabel() || (event.id() != null && options.input().waitsForLabels())) {
            reached.observe(event.time(), now);
            store.reached = reached;
        }
    }

    /**
     * A 0 for each bucket between the key's latest label and this row.
     *
     * @throws RefusedException if the two are in one bucket
     */
    List<Event> zerosBefore(Event event, Key key, ModelStore models) {
        List<Event> zeros = new ArrayList<>();
        if (buckets == null || !event.hasLabel() || !key.state().hasModel()) {
            return zeros;
        }
        long last = models.read(key).lastTime().orElse(Event.NO_TIME);
        if (key.state().lastEvent.isFarFrom(event.time())
                || !BucketClock.covers(event.time())
                || !BucketClock.covers(last)) {
            return zeros;
        }
        long end = buckets.start(event.time());
        if (event.time() > last && end == buckets.start(last)) {
            throw new RefusedException(
                    "its key already has a row in this bucket, and 'fill' takes totals: add the rows up with TUMBLE");
        }
        for (long start = buckets.end(last); start < end && zeros.size() < MOST_FILLED; start = buckets.end(start)) {
            zeros.add(new Event(
                    event.key(),
                    null,
                    start + Math.min(event.time() - end, buckets.end(start) - start - 1),
                    Example.of(Features.of()),
                    0,
                    null,
                    null,
                    Map.of(),
                    event.group()));
        }
        return zeros;
    }
}
