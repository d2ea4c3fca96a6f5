package io.otol.flink.internal.operator;

import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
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

/**
 * Holds each key's records until the watermark passes them. Of records with one time, events go before labels, and then
 * the order is by partition and offset. An event is late, and rejected, once its key has been given a later one.
 */
final class TimeSorter extends AbstractStreamOperator<Event>
        implements OneInputStreamOperator<Event, Event>, Triggerable<String, VoidNamespace> {
    private static final long serialVersionUID = 1L;
    private static final Comparator<Event> TIES = Comparator.comparing((Event event) -> event.example() == null)
            .thenComparing(event -> event.origin() == null ? "" : event.origin().place())
            .thenComparingLong(
                    event -> event.origin() == null ? 0 : event.origin().position());

    private final long idleMillis;
    private final long ttlMillis;
    private final ListStateDescriptor<Event> held =
            new ListStateDescriptor<>("held", new RecordSerializer<>(EventCodec.class));
    private transient InternalTimerService<VoidNamespace> timers;
    private transient ValueState<Long> released;
    private transient Counter rejected;
    private transient long watermark;
    private transient boolean progressed;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    TimeSorter(Duration idleFlush, Duration stateTtl) {
        ttlMillis = stateTtl.toMillis();
        idleMillis = idleFlush.toMillis();
    }

    @Override
    public void open() throws Exception {
        timers = getInternalTimerService("release", VoidNamespaceSerializer.INSTANCE, this);
        released = getRuntimeContext().getState(new ValueStateDescriptor<>("released", Types.LONG));
        rejected = Gauges.group(getMetricGroup()).counter("rejected");
        watermark = Long.MIN_VALUE;
        progressed = true;
        if (idleMillis > 0) {
            watchForSilence();
        }
    }

    @Override
    public void processElement(StreamRecord<Event> element) throws Exception {
        progressed = true;
        Event event = element.getValue();
        long time = event.time();
        Long last = released.value();
        boolean behind = last != null && time < last;
        if (time == Event.NO_TIME) {
            reject(event, "it has no time, and events are ordered by time");
        } else if (behind && event.example() != null) {
            reject(
                    event,
                    "late: its key has already learned an event that is " + (last - time)
                            + " ms later (see --max-delay)");
        } else if (behind) {
            output.collect(new StreamRecord<>(event, time));
        } else if (time <= watermark) {
            remember(time);
            output.collect(new StreamRecord<>(event, time));
        } else {
            heldAt(time).add(event);
            timers.registerEventTimeTimer(VoidNamespace.INSTANCE, time);
        }
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        progressed = true;
        watermark = mark.getTimestamp();
        super.processWatermark(mark);
    }

    @Override
    public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
        long time = timer.getTimestamp();
        ListState<Event> state = heldAt(time);
        List<Event> events = new ArrayList<>();
        state.get().forEach(events::add);
        state.clear();
        remember(time);
        events.sort(TIES);
        events.forEach(event -> output.collect(new StreamRecord<>(event, time)));
    }

    @Override
    public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {
        released.clear();
    }

    /** With a time to live, the time is forgotten now and then. A key that is still in use notes it again at once. */
    private void remember(long time) throws IOException {
        if (ttlMillis > 0 && released.value() == null) {
            timers.registerProcessingTimeTimer(VoidNamespace.INSTANCE, timers.currentProcessingTime() + ttlMillis);
        }
        released.update(time);
    }

    /** When all input is silent no watermark comes, and the last events would wait for ever. */
    @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
    private void watchForSilence() {
        getProcessingTimeService()
                .registerTimer(getProcessingTimeService().getCurrentProcessingTime() + idleMillis, time -> {
                    if (!progressed) {
                        timeServiceManager.advanceWatermark(Watermark.MAX_WATERMARK);
                    }
                    progressed = false;
                    watchForSilence();
                });
    }

    private ListState<Event> heldAt(long time) throws Exception {
        return getPartitionedState(time, LongSerializer.INSTANCE, held);
    }

    private void reject(Event event, String reason) {
        rejected.inc();
        output.collect(Outputs.REJECTED, new StreamRecord<>(Rejection.of(event, reason)));
    }
}
