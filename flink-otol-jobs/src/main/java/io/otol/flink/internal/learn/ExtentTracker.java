package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.learn.bucket.BucketClock;
import io.otol.flink.internal.learn.bucket.Series;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.state.InputExtent;
import io.otol.flink.record.Aggregate;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.util.List;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Stands before the shuffle, and tells all subtasks where the input begins and ends: each of those sees only its own keys.
 * With several aggregates, it hands each a copy of the event. It sends the ends ahead of each watermark and each checkpoint, so it needs no state.
 */
final class ExtentTracker extends AbstractStreamOperator<Event> implements OneInputStreamOperator<Event, Event> {
    private static final long serialVersionUID = 1L;

    static final OutputTag<InputExtent> EXTENTS = new OutputTag<>("extents", new RecordType<>(InputExtent.Codec.class));

    private final Bucketing bucketing;
    private final boolean takesReturns;

    private transient BucketClock clock;
    private transient Counter rejected;
    private transient @Nullable InputExtent unsent;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    ExtentTracker(Bucketing bucketing, LearnerSpec spec) {
        takesReturns = spec.lowerBound() < 0;
        this.bucketing = bucketing;
    }

    @Override
    public void open() {
        clock = new BucketClock(bucketing);
        rejected = Gauges.group(getMetricGroup()).counter("rejected");
    }

    @Override
    public void processElement(StreamRecord<Event> element) {
        Event event = element.getValue();
        String flaw = Series.flaw(event, bucketing.aggregates(), takesReturns);
        if (flaw != null) {
            rejected.inc();
            output.collect(SideOutputs.REJECTED, new StreamRecord<>(Rejection.of(event, flaw)));
            return;
        }
        if (event.hasLabel() || bucketing.countsRows()) {
            unsent = unsent == null ? new InputExtent() : unsent;
            unsent.add(
                    requireNonNullElse(event.key(), Event.NO_KEY),
                    event.time(),
                    clock.start(event.time()),
                    clock.end(event.time()));
        }
        if (bucketing.aggregates().size() == 1) {
            output.collect(element);
            return;
        }
        // A row without a label is there only to be counted, and no plan for the other aggregates.
        for (Aggregate how :
                event.hasLabel() || !bucketing.countsRows() ? bucketing.aggregates() : List.of(Aggregate.COUNT)) {
            output.collect(
                    element.copy(event.withKey(bucketing.keyOf(requireNonNullElse(event.key(), Event.NO_KEY), how))));
        }
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        send();
        super.processWatermark(mark);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) {
        send();
    }

    private void send() {
        if (unsent != null) {
            output.collect(EXTENTS, new StreamRecord<>(unsent));
            unsent = null;
        }
    }
}
