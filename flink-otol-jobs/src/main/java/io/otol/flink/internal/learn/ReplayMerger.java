package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.record.Event;
import io.otol.flink.record.EventCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/**
 * Makes one stream of events and their labels. While old records are replayed, it holds them until both inputs have reached their
 * timestamps, so that they come as they once did. Live records pass at once.
 */
final class ReplayMerger extends AbstractStreamOperator<Event>
        implements TwoInputStreamOperator<Event, Event, Event>, Triggerable<String, VoidNamespace> {
    private static final long serialVersionUID = 1L;

    /** A record that is no older, beyond its allowed delay, is live. No live event is held for longer. */
    private static final long LIVE_MILLIS = Duration.ofMinutes(1).toMillis();

    private static final long NEVER = Long.MAX_VALUE;
    private static final int EVENTS = 0;
    private static final int LABELS = 1;

    private final long delayMillis;
    private final long grainMillis;
    private final boolean endless;
    private final ListStateDescriptor<Event> held =
            new ListStateDescriptor<>("held", new RecordSerializer<>(EventCodec.class));

    private transient InternalTimerService<VoidNamespace> timers;
    private transient TypeSerializer<Long> times;
    private transient boolean[] hasEnded;
    private transient boolean[] isIdle;
    private transient boolean isReplaying;

    /** On the machine's clock: when the replay must end, since a live event is held. */
    private transient long replayEnds;

    private transient long watermark;

    /** The latest watermark of either input. */
    private transient long furthest;

    private transient long emitted;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    ReplayMerger(LearningOptions options, Duration maxDelay) {
        delayMillis = maxDelay.toMillis();
        grainMillis = options.labels().grainMillis();
        endless = options.input().endless();
    }

    @Override
    public void open() throws Exception {
        timers = getInternalTimerService("release", VoidNamespaceSerializer.INSTANCE, this);
        times = getRuntimeContext().createSerializer(Types.LONG);
        hasEnded = new boolean[2];
        isIdle = new boolean[2];
        replayEnds = NEVER;
        watermark = Long.MIN_VALUE;
        furthest = Long.MIN_VALUE;
        emitted = Long.MIN_VALUE;
        isReplaying = !endless;
        timers.forEachEventTimeTimer((namespace, time) -> isReplaying = true);
    }

    @Override
    public void processElement1(StreamRecord<Event> element) throws Exception {
        long time = timeOf(element);
        if (endless && time > watermark) {
            isReplaying |= !isLive(time) && !isSilent();
            if (isReplaying && isLive(time)) {
                replayEnds = Math.min(replayEnds, timers.currentProcessingTime() + LIVE_MILLIS);
            }
        }
        processElement2(element);
    }

    @Override
    public void processElement2(StreamRecord<Event> element) throws Exception {
        long time = timeOf(element);
        // Old labels may be read before the first event.
        isReplaying |= watermark == Long.MIN_VALUE && time != Event.NO_TIME && !isLive(time) && !isSilent();
        if (!isReplaying || time <= watermark) {
            output.collect(element);
            return;
        }
        heldAt(time).add(element.getValue());
        timers.registerEventTimeTimer(VoidNamespace.INSTANCE, time);
        if (replayEnds != NEVER && timers.currentProcessingTime() >= replayEnds) {
            endReplay();
        }
    }

    private static long timeOf(StreamRecord<Event> element) {
        return element.hasTimestamp() ? element.getTimestamp() : Event.NO_TIME;
    }

    private boolean isSilent() {
        return isIdle[EVENTS] && isIdle[LABELS];
    }

    private boolean isLive(long time) {
        return time >= timers.currentProcessingTime() - LIVE_MILLIS - delayMillis;
    }

    @Override
    public void processWatermark1(Watermark mark) throws Exception {
        if (!standsBack(EVENTS, mark)) {
            super.processWatermark1(mark);
        }
    }

    @Override
    public void processWatermark2(Watermark mark) throws Exception {
        if (!standsBack(LABELS, mark)) {
            super.processWatermark2(mark);
        }
    }

    /** An input that ends alone counts as idle. Its last watermark would end all time as soon as the other is silent. */
    private boolean standsBack(int input, Watermark mark) throws Exception {
        hasEnded[input] = mark.getTimestamp() == Long.MAX_VALUE;
        furthest = hasEnded[input] ? furthest : Math.max(furthest, mark.getTimestamp());
        if (hasEnded[EVENTS] && hasEnded[LABELS]) {
            processWatermarkStatus(WatermarkStatus.ACTIVE);
            processWatermark(mark);
        } else if (hasEnded[input]) {
            processWatermarkStatus(WatermarkStatus.IDLE, input);
        }
        return hasEnded[input];
    }

    @Override
    protected void processWatermarkStatus(WatermarkStatus status, int input) throws Exception {
        isIdle[input] = status.isIdle() || hasEnded[input];
        if (endless && isReplaying && isSilent()) {
            // Before it says that it is idle, since its watermarks then go unheard.
            watermark = Math.max(watermark, furthest);
            endReplay();
            emit(watermark);
        }
        super.processWatermarkStatus(isIdle[input] ? WatermarkStatus.IDLE : WatermarkStatus.ACTIVE, input);
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        watermark = Math.max(watermark, mark.getTimestamp());
        timeServiceManager.advanceWatermark(mark);
        if (endless && isLive(watermark)) {
            endReplay();
        }
        emit(isReplaying && watermark < Long.MAX_VALUE ? before(watermark) : watermark);
    }

    private void endReplay() throws Exception {
        if (isReplaying) {
            isReplaying = false;
            replayEnds = NEVER;
            timeServiceManager.advanceWatermark(Watermark.MAX_WATERMARK);
        }
    }

    @Override
    public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
        long time = timer.getTimestamp();
        emit(Math.min(watermark, before(time)));
        ListState<Event> state = heldAt(time);
        List<Event> events = new ArrayList<>();
        state.get().forEach(events::add);
        state.clear();
        events.forEach(event -> output.collect(new StreamRecord<>(event, time)));
    }

    @Override
    public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {}

    /** The watermark that a live run had at this time. */
    private long before(long time) {
        return Math.floorDiv(time - delayMillis - 1, grainMillis) * grainMillis;
    }

    private void emit(long time) {
        if (time > emitted) {
            emitted = time;
            output.emitWatermark(new Watermark(time));
        }
    }

    private ListState<Event> heldAt(long time) throws Exception {
        return getPartitionedState(time, times, held);
    }
}
