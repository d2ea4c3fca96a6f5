package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.learn.bucket.BucketClock;
import io.otol.flink.internal.learn.life.SilenceWatch;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Pulse;
import io.otol.flink.record.Event;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Stands beside the shuffle, and gathers the events' times. It sends them ahead of each watermark and checkpoint, so it needs no state. */
final class PulseSender extends AbstractStreamOperator<Pulse> implements OneInputStreamOperator<Event, Pulse> {
    private static final long serialVersionUID = 1L;

    private static final int MOST_TIMES = 1024;
    private static final long SEND_MILLIS = 500;

    /** After so many sendings a user's stream should have had a watermark. */
    private static final int WATERMARK_PATIENCE = 120;

    private final InputOptions input;
    private final boolean needsUsersWatermarks;

    private transient List<Long> times;
    private transient Set<String> keys;
    private transient boolean hasEvents;
    private transient boolean hasWatermark;
    private transient int busyTicks;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    PulseSender(LearningOptions options, Placement placement) {
        input = options.input();
        needsUsersWatermarks = placement.followsUsersOperators() && options.watchesKeysForSilence();
    }

    @Override
    public void open() {
        times = new ArrayList<>();
        keys = new HashSet<>();
        Ticks.every(SEND_MILLIS, getProcessingTimeService(), this::tick);
    }

    private void tick() {
        if (needsUsersWatermarks && hasEvents && !hasWatermark && ++busyTicks == WATERMARK_PATIENCE) {
            Notices.give("the events have no watermarks, so no key's silence is reported before the input ends");
        }
        send();
    }

    @Override
    public void processElement(StreamRecord<Event> element) {
        hasEvents = true;
        Event event = element.getValue();
        Bucketing buckets = input.buckets();
        long time = buckets != null && (event.hasLabel() || buckets.countsRows())
                ? event.time()
                : SilenceWatch.signOfLife(
                        event, element.hasTimestamp() ? element.getTimestamp() : Event.NO_TIME, input);
        if (!BucketClock.covers(time)) {
            return;
        }
        if (keys.size() < 2) {
            keys.add(requireNonNullElse(event.key(), Event.NO_KEY));
        }
        if (times.isEmpty() || times.get(times.size() - 1) != time) {
            times.add(time);
        }
        if (times.size() == MOST_TIMES) {
            send();
        }
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        hasWatermark = true;
        send();
        super.processWatermark(mark);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) {
        send();
    }

    @Override
    public void finish() {
        send();
    }

    private void send() {
        if (hasEvents) {
            output.collect(new StreamRecord<>(new Pulse(List.copyOf(times), List.copyOf(keys), false)));
            times.clear();
            keys.clear();
            hasEvents = false;
        }
    }
}
