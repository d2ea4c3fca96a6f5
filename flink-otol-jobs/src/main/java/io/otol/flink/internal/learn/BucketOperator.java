package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.bucket.Bounds;
import io.otol.flink.internal.learn.bucket.BucketClock;
import io.otol.flink.internal.learn.bucket.Series;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.state.BucketCarry;
import io.otol.flink.internal.state.BucketTotals;
import io.otol.flink.internal.state.InputExtent;
import io.otol.flink.internal.state.RecentRows;
import io.otol.flink.internal.state.SeriesCursor;
import io.otol.flink.internal.state.Tally;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.state.BroadcastState;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Runs each key's {@link Series} on Flink's state and event-time timers. */
final class BucketOperator extends AbstractStreamOperator<Event>
        implements TwoInputStreamOperator<Event, InputExtent, Event>, Triggerable<String, VoidNamespace>, Series.Store {
    private static final long serialVersionUID = 1L;

    private final Bucketing bucketing;
    private final LearningOptions options;
    private final List<BucketStart> starts;

    /** Its one entry. */
    private transient BroadcastState<String, InputExtent> extent;

    private transient MapState<Long, BucketTotals> open;
    private transient ValueState<SeriesCursor> cursor;

    // A key's latest rows: those so far, for the next run, and those of the last run.
    private transient ValueState<RecentRows> recent;
    private transient ValueState<RecentRows> earlier;

    private transient InternalTimerService<VoidNamespace> timers;
    private transient BucketClock clock;
    private transient Series series;
    private transient Counter rejected;
    private transient @Nullable Bounds bounds;
    private transient boolean isRestored;
    private transient long repeated;

    /** That of the timer that is under way. */
    private transient long timestamp;

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState and open first.
    BucketOperator(Bucketing bucketing, LearningOptions options) {
        this.bucketing = bucketing;
        this.options = options.forRouting();
        starts = BucketStart.allOf(options, bucketing);
    }

    /** A job that starts afresh under other settings must not find the buckets of the old ones. */
    private String stateName(String name) {
        return name + " " + String.join(" ", bucketing.settings().values());
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        isRestored = context.isRestored();
        extent = context.getOperatorStateStore()
                .getBroadcastState(new MapStateDescriptor<>(
                        stateName("extent"), Types.STRING, new RecordType<>(InputExtent.Codec.class)));
    }

    @Override
    public void open() throws Exception {
        open = getRuntimeContext()
                .getMapState(new MapStateDescriptor<>(
                        stateName("buckets"), Types.LONG, new RecordType<>(BucketTotals.Codec.class)));
        cursor = getRuntimeContext()
                .getState(new ValueStateDescriptor<>(stateName("cursor"), new RecordType<>(SeriesCursor.Codec.class)));
        recent = rowsState("recent");
        earlier = rowsState("earlier");
        timers = getInternalTimerService("user-timers", VoidNamespaceSerializer.INSTANCE, this);
        clock = new BucketClock(bucketing);
        series = new Series(bucketing, options, clock, this);
        rejected = Gauges.group(getRuntimeContext().getMetricGroup()).counter("rejected");
        for (BucketStart start : isRestored ? List.<BucketStart>of() : starts) {
            resume(start);
        }
    }

    private ValueState<RecentRows> rowsState(String name) {
        return getRuntimeContext()
                .getState(new ValueStateDescriptor<>(stateName(name), new RecordSerializer<>(RecentRows.Codec.class)));
    }

    private void resume(BucketStart start) throws Exception {
        BucketCarry carry = BucketCarry.of(start.carry(), bucketing.settings());
        widen(carry == null ? InputExtent.unknownBefore() : carry.extent());
        if (Partitions.isOwn(
                requireNonNull(start.last().key()), getRuntimeContext().getTaskInfo())) {
            setCurrentKey(start.last().key());
            if (carry == null) {
                series.resumeAfter(start.last());
            } else {
                earlier.update(carry.recent());
                if (options.isContinued()) {
                    recent.update(carry.recent().copy());
                }
                series.resume(carry);
            }
        }
    }

    @Override
    public void processElement1(StreamRecord<Event> element) throws Exception {
        Event event = element.getValue();
        long watermark = timers.currentWatermark();
        if (options.input().endless() && options.isPlan(event)) {
            long now = timers.currentProcessingTime();
            series.plan(
                    event,
                    watermark,
                    element.hasTimestamp() && element.getTimestamp() != event.time() ? element.getTimestamp() : now);
        } else if (options.input().endless()
                && watermark > Long.MIN_VALUE
                && event.time() - Bounds.farMillis(bucketing.width()) > watermark
                && TrustedTime.isFuture(event.time(), timers.currentProcessingTime())) {
            // Its bucket would never close, and nobody would hear of it.
            reject(event, "its time lies far ahead of the clock and of all other records");
        } else {
            series.add(event, watermark);
        }
    }

    @Override
    public void processElement2(StreamRecord<InputExtent> element) throws Exception {
        widen(element.getValue());
    }

    private void widen(InputExtent more) throws Exception {
        extent.put("", extent().plus(more));
        bounds = null;
    }

    private InputExtent extent() throws Exception {
        return requireNonNullElseGet(extent.get(""), InputExtent::new);
    }

    @Override
    public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
        timestamp = timer.getTimestamp();
        if (bounds == null) {
            bounds = Bounds.of(extent(), bucketing.width(), clock);
        }
        series.close(timestamp, bounds, timers.currentWatermark() == Long.MAX_VALUE);
    }

    @Override
    public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {}

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) {
        finish();
    }

    @Override
    public void finish() {
        if (repeated > 0 && options.reports().digests() != ReportOptions.Digesting.NEVER) {
            Digest digest = new Digest();
            digest.namedKeys = options.reports().drawnKeys();
            digest.totals.repeated = repeated;
            output.collect(SideOutputs.of(Channels.DIGESTS), new StreamRecord<>(digest));
        }
        repeated = 0;
    }

    @Override
    public RecentRows earlierRows() throws IOException {
        return requireNonNullElseGet(earlier.value(), RecentRows::unknown);
    }

    @Override
    public void remember(Event event, long horizon) throws IOException {
        if (options.isContinued()) {
            RecentRows rows = requireNonNullElseGet(recent.value(), () -> new RecentRows(horizon));
            rows.add(event.time(), event);
            recent.update(rows);
        }
    }

    @Override
    public void repeated(long rows) {
        repeated += speaksForRows() ? rows : 0;
    }

    @Override
    public String key() {
        return (String) getCurrentKey();
    }

    /** With several aggregates each gets a copy of a row, and only the first says what became of it. */
    private boolean speaksForRows() {
        return bucketing.aggregateOf(key()).equals(bucketing.aggregates().get(0));
    }

    @Override
    public byte[] carry(SeriesCursor at, @Nullable BucketTotals totals, boolean isLearned) throws Exception {
        return options.reports().periods().containsKey(Channels.MODELS)
                ? new BucketCarry(
                                new SeriesCursor(at.next(), at.closedUpTo(), at.latest(), null),
                                totals,
                                isLearned,
                                extent(),
                                requireNonNullElseGet(recent.value(), RecentRows::unknown)
                                        .copy(),
                                totals == null || at.overlap() == null
                                        ? Tally.NONE
                                        : at.overlap().addedTo(totals))
                        .toBytes(bucketing.settings())
                : new byte[0];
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
            recent.clear();
            earlier.clear();
        } else {
            cursor.update(next);
        }
    }

    @Override
    public void wakeAt(long time) {
        timers.registerEventTimeTimer(VoidNamespace.INSTANCE, time);
    }

    @Override
    public void cancelWake(long time) {
        timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, time);
    }

    @Override
    public void emit(Event bucket) {
        output.collect(new StreamRecord<>(bucket, timestamp));
    }

    @Override
    public void emitPlan(Event plan) {
        output.collect(new StreamRecord<>(plan));
    }

    @Override
    public void reject(Event event, String reason) {
        if (speaksForRows()) {
            rejected.inc();
            output.collect(SideOutputs.REJECTED, new StreamRecord<>(Rejection.of(event, reason)));
        }
    }

    @Override
    public void note(String notice) {
        Notices.give(notice);
    }
}
