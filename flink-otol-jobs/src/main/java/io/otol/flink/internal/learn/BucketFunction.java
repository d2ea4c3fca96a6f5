package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.bucket.Bounds;
import io.otol.flink.internal.learn.bucket.BucketClock;
import io.otol.flink.internal.learn.bucket.Series;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.state.BucketTotals;
import io.otol.flink.internal.state.InputExtent;
import io.otol.flink.internal.state.SeriesCursor;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.util.OptionalLong;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.functions.co.KeyedBroadcastProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Runs each key's {@link Series} on Flink's state and event-time timers. */
final class BucketFunction extends KeyedBroadcastProcessFunction<String, Event, InputExtent, Event>
        implements Series.Store {
    private static final long serialVersionUID = 1L;

    private final Bucketing bucketing;
    private final boolean endless;
    private final boolean forecasts;

    /** Its one entry. */
    final MapStateDescriptor<String, InputExtent> extent;

    private transient MapState<Long, BucketTotals> open;
    private transient ValueState<SeriesCursor> cursor;
    private transient BucketClock clock;
    private transient Series series;
    private transient Counter rejected;
    private transient @Nullable Bounds bounds;

    // Those of the call that is under way.
    private transient @Nullable ReadOnlyContext context;
    private transient @Nullable Collector<Event> out;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    BucketFunction(Bucketing bucketing, boolean endless, boolean forecasts) {
        this.forecasts = forecasts;
        this.bucketing = bucketing;
        this.endless = endless;
        extent = new MapStateDescriptor<>(stateName("extent"), Types.STRING, new RecordType<>(InputExtent.Codec.class));
    }

    /** A job that starts afresh under other settings must not find the buckets of the old ones. */
    private String stateName(String name) {
        return name + " " + String.join(" ", bucketing.settings().values());
    }

    @Override
    public void open(OpenContext unused) {
        open = getRuntimeContext()
                .getMapState(new MapStateDescriptor<>(
                        stateName("buckets"), Types.LONG, new RecordType<>(BucketTotals.Codec.class)));
        cursor = getRuntimeContext()
                .getState(new ValueStateDescriptor<>(stateName("cursor"), new RecordType<>(SeriesCursor.Codec.class)));
        clock = new BucketClock(bucketing);
        // On an endless input a bucket closes only when its time has passed, which is too late for a plan.
        series = new Series(bucketing, clock, this, forecasts && !endless);
        rejected = Gauges.group(getRuntimeContext().getMetricGroup()).counter("rejected");
    }

    @Override
    public void processElement(Event event, ReadOnlyContext context, Collector<Event> out) throws Exception {
        this.context = context;
        long watermark = context.currentWatermark();
        // On an endless input its bucket would never close, and nobody would hear of it.
        if (endless
                && watermark > Long.MIN_VALUE
                && event.time() - Bounds.farMillis(bucketing.width()) > watermark
                && TrustedTime.isFuture(event.time(), context.currentProcessingTime())) {
            reject(event, "its time lies far ahead of the clock and of all other records");
        } else {
            series.add(event, watermark);
        }
    }

    @Override
    public void processBroadcastElement(InputExtent more, Context context, Collector<Event> out) throws Exception {
        BroadcastState<String, InputExtent> state = context.getBroadcastState(extent);
        state.put("", requireNonNullElseGet(state.get(""), InputExtent::new).plus(more));
        bounds = null;
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Event> out) throws Exception {
        this.context = context;
        this.out = out;
        if (bounds == null) {
            bounds = Bounds.of(
                    requireNonNullElseGet(context.getBroadcastState(extent).get(""), InputExtent::new),
                    bucketing.width(),
                    clock);
        }
        series.close(time, bounds, context.currentWatermark() == Long.MAX_VALUE);
    }

    @Override
    public @Nullable BucketTotals bucket(long start) throws Exception {
        return open.get(start);
    }

    @Override
    public void put(long start, BucketTotals totals) throws Exception {
        open.put(start, totals);
    }

    @Override
    public void remove(long start) throws Exception {
        open.remove(start);
    }

    @Override
    public OptionalLong firstOpen() throws Exception {
        return StreamSupport.stream(open.keys().spliterator(), false)
                .mapToLong(start -> start)
                .min();
    }

    @Override
    public @Nullable SeriesCursor cursor() throws IOException {
        return cursor.value();
    }

    @Override
    public void setCursor(@Nullable SeriesCursor next) throws IOException {
        if (next == null) {
            cursor.clear();
        } else {
            cursor.update(next);
        }
    }

    @Override
    public void wakeAt(long time) {
        requireNonNull(context).timerService().registerEventTimeTimer(time);
    }

    @Override
    public void cancelWake(long time) {
        requireNonNull(context).timerService().deleteEventTimeTimer(time);
    }

    @Override
    public void emit(Event bucket) {
        requireNonNull(out).collect(bucket);
    }

    @Override
    public void reject(Event event, String reason) {
        rejected.inc();
        requireNonNull(context).output(SideOutputs.REJECTED, Rejection.of(event, reason));
    }

    @Override
    public void note(String notice) {
        Notices.give(notice);
    }
}
