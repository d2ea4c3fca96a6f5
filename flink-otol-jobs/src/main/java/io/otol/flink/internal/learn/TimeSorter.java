package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.learn.bucket.BucketClock;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.migrate.EarlierGraphs;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.state.TrustedTime;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.jspecify.annotations.Nullable;

/**
 * Holds each key's records until the watermark passes them. Of records with one time, events go before labels, and then
 * the order is by partition and offset. An event is late, and rejected, once its key has been given a later one. A wild
 * time is rejected where that can be told, and otherwise leaves its key's time where it was. With global models, all that goes by the group.
 */
final class TimeSorter extends AbstractStreamOperator<Event>
        implements OneInputStreamOperator<Event, Event>, Triggerable<String, VoidNamespace> {
    private static final long serialVersionUID = 1L;
    private static final Comparator<Event> BY_KEY =
            Comparator.comparing(event -> requireNonNullElse(event.key(), Event.NO_KEY));
    private static final Comparator<Event> TIES = Comparator.comparing((Event event) -> event.example() == null)
            .thenComparing(event -> event.origin() == null ? "" : event.origin().place())
            .thenComparingLong(
                    event -> event.origin() == null ? 0 : event.origin().position())
            .thenComparing(BY_KEY);

    /** The time at which events without one are held. */
    private static final long LAST = Long.MAX_VALUE - 1;

    private static final long LEAST_LEAP = Duration.ofHours(1).toMillis();

    /** How long other records have to bear out a time in the future. */
    private static final long DOUBT_MILLIS = 5000;

    private final LearningOptions options;
    private final InputOptions.Order order;
    private final boolean endless;
    private final long idleMillis;

    /** Our own sources tell silence from an outage, by being idle. A user's are judged by the clock alone. */
    private final boolean awaitsIdleness;

    private final long ttlMillis;
    private final String owner;
    private final @Nullable Bucketing bucketing;
    private final ListStateDescriptor<Event> held =
            new ListStateDescriptor<>("held", new RecordSerializer<>(EventCodec.class));
    private transient InternalTimerService<VoidNamespace> timers;
    private transient InternalTimerService<Long> doubts;
    private transient TypeSerializer<Long> times;
    private transient ValueState<TrustedTime> released;
    private transient ValueState<Long> lastReleased;

    private transient TrustedTime arrivals;
    private transient @Nullable BucketClock buckets;
    private transient Counter rejected;
    private transient long watermark;
    private transient boolean progressed;
    private transient boolean isIdle;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    TimeSorter(LearningOptions options) {
        this.options = options.forRouting();
        awaitsIdleness = options.input().timeouts() != InputOptions.Timeouts.WATERMARKS;
        ttlMillis = options.models().ttl().toMillis();
        idleMillis = options.input().idleFlush().toMillis();
        order = options.input().order();
        endless = options.input().endless();
        owner = options.grouping() == null ? "key" : "group";
        bucketing = options.input().buckets();
    }

    @Override
    public void open() throws Exception {
        timers = getInternalTimerService("release", VoidNamespaceSerializer.INSTANCE, this);
        times = getRuntimeContext().createSerializer(Types.LONG);
        doubts = getInternalTimerService("doubt", times, new Doubts());
        released = getRuntimeContext()
                .getState(new ValueStateDescriptor<>("released-time", new RecordSerializer<>(TrustedTime.Codec.class)));
        lastReleased = getRuntimeContext().getState(EarlierGraphs.lastReleased());
        arrivals = new TrustedTime(LEAST_LEAP);
        buckets = bucketing == null ? null : new BucketClock(bucketing);
        rejected = Gauges.group(getMetricGroup()).counter("rejected");
        watermark = Long.MIN_VALUE;
        progressed = true;
        if (idleMillis > 0) {
            Ticks.every(idleMillis, getProcessingTimeService(), this::releaseIfSilent);
        }
    }

    @Override
    public void processElement(StreamRecord<Event> element) throws Exception {
        progressed = true;
        Event event = element.getValue();
        // A bucket has the time of its start, but comes only at its end.
        long time = buckets == null ? event.time() : buckets.end(event.time()) - 1;
        if (time == Event.NO_TIME && order.compareTo(InputOptions.Order.TIME) > 0) {
            heldAt(LAST).add(event);
            timers.registerEventTimeTimer(VoidNamespace.INSTANCE, LAST);
            return;
        }
        if (time == Event.NO_TIME) {
            reject(event, "it has no time, and events are ordered by time");
            return;
        }
        // At its own time a plan would come too late. An empty bucket has no label either, but has the timestamp of its
        // closing.
        if (endless && time > watermark && options.isPlan(event) && (buckets == null || !element.hasTimestamp())) {
            output.collect(element);
            return;
        }
        long now = timers.currentProcessingTime();
        arrivals.observe(time, now);
        TrustedTime past = releasedTime(time);
        long lead = past == null ? 0 : past.lead(time);
        boolean behind = lead != 0;
        if (behind && event.example() != null && buckets == null) {
            reject(
                    event,
                    "late: its " + owner + " has already learned an event that is " + lead
                            + " ms later (see --max-delay)");
        } else if (behind) {
            output.collect(new StreamRecord<>(event, time));
        } else if (time <= watermark) {
            remember(time);
            output.collect(new StreamRecord<>(event, time));
        } else {
            heldAt(time).add(event);
            timers.registerEventTimeTimer(VoidNamespace.INSTANCE, time);
            if (endless && TrustedTime.isFuture(time, now)) {
                doubts.registerProcessingTimeTimer(time, now + DOUBT_MILLIS);
            }
        }
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        progressed = true;
        watermark = mark.getTimestamp();
        super.processWatermark(mark);
    }

    @Override
    public void processWatermarkStatus(WatermarkStatus status) throws Exception {
        isIdle = status.isIdle();
        super.processWatermarkStatus(status);
    }

    @Override
    public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
        long time = timer.getTimestamp();
        if (time <= watermark || !rejectIfWild(time)) {
            List<Event> events = takeHeld(time);
            remember(time);
            events.forEach(event -> output.collect(new StreamRecord<>(event, time)));
        }
    }

    private boolean rejectIfWild(long time) throws Exception {
        boolean isWild = arrivals.isWild(time, timers.currentProcessingTime());
        if (isWild) {
            String reason =
                    "its time " + Instant.ofEpochMilli(time) + " lies far ahead of the clock and of all other records";
            takeHeld(time).forEach(event -> reject(event, reason));
            timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, time);
        }
        return isWild;
    }

    private List<Event> takeHeld(long time) throws Exception {
        ListState<Event> state = heldAt(time);
        List<Event> events = new ArrayList<>();
        state.get().forEach(events::add);
        state.clear();
        events.sort(buckets != null ? BY_KEY : time == LAST ? orderOfRest() : TIES);
        return events;
    }

    private Comparator<Event> orderOfRest() {
        return switch (order) {
            case SHUFFLED ->
                Comparator.comparingLong(TimeSorter::placeInShuffle).thenComparing(TIES);
            case TIME_THEN_REST_REVERSED -> TIES.reversed();
            default -> TIES;
        };
    }

    private static long placeInShuffle(Event event) {
        return event.hasLabel() && event.origin() != null
                ? new SplittableRandom(event.origin().position()).nextLong()
                : Long.MAX_VALUE;
    }

    /** Null if the key has none, or only one that this time shows to be wrong. */
    private @Nullable TrustedTime releasedTime(long time) throws IOException {
        TrustedTime past = released.value();
        Long last = past == null ? lastReleased.value() : null;
        past = last == null ? past : TrustedTime.at(last, LEAST_LEAP);
        return past == null || past.isRefutedBy(time, timers.currentProcessingTime()) ? null : past;
    }

    @Override
    public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {
        released.clear();
        lastReleased.clear();
    }

    /** With a time to live, the time is forgotten now and then. A key that is still in use notes it again at once. */
    private void remember(long time) throws IOException {
        long now = timers.currentProcessingTime();
        TrustedTime past = releasedTime(time);
        if (past == null) {
            past = new TrustedTime(LEAST_LEAP);
            if (ttlMillis > 0) {
                timers.registerProcessingTimeTimer(VoidNamespace.INSTANCE, now + ttlMillis);
            }
        }
        past.observe(time, now);
        released.update(past);
    }

    /** When all input is silent no watermark comes, and the last events would wait for ever. */
    private void releaseIfSilent() throws Exception {
        if (!progressed && (isIdle || !awaitsIdleness)) {
            timeServiceManager.advanceWatermark(Watermark.MAX_WATERMARK);
        }
        progressed = false;
    }

    private ListState<Event> heldAt(long time) throws Exception {
        return getPartitionedState(time, times, held);
    }

    private void reject(Event event, String reason) {
        rejected.inc();
        output.collect(SideOutputs.REJECTED, new StreamRecord<>(Rejection.of(event, reason)));
    }

    /** On a busy stream nothing else would ever release a record from the far future. */
    private final class Doubts implements Triggerable<String, Long> {
        @Override
        public void onEventTime(InternalTimer<String, Long> timer) {}

        @Override
        public void onProcessingTime(InternalTimer<String, Long> timer) throws Exception {
            long time = timer.getNamespace();
            if (!rejectIfWild(time) && arrivals.value() == Event.NO_TIME) {
                doubts.registerProcessingTimeTimer(time, doubts.currentProcessingTime() + DOUBT_MILLIS);
            }
        }
    }
}
