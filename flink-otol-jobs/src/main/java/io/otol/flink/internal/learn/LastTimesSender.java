package io.otol.flink.internal.learn;

import io.otol.core.Example;
import io.otol.flink.internal.state.LastTimes;
import io.otol.flink.internal.state.Pulse;
import io.otol.flink.record.Event;
import java.util.List;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** Stands beside the shuffle, and tells all learners where the input ends. It sends ahead of each checkpoint, so it needs no state. */
final class LastTimesSender extends AbstractStreamOperator<Pulse> implements OneInputStreamOperator<Event, Pulse> {
    private static final long serialVersionUID = 1L;

    private transient LastTimes unsent;

    @SuppressWarnings("NullAway.Init") // Flink calls open first.
    LastTimesSender() {}

    @Override
    public void open() {
        unsent = new LastTimes();
    }

    @Override
    public void processElement(StreamRecord<Event> element) {
        Event event = element.getValue();
        Example example = event.example();
        if (example != null && event.hasLabel() && (example.hasTime() || event.time() != Event.NO_TIME)) {
            unsent.add(example.hasTime() ? example.time() : event.time());
        }
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) {
        finish();
    }

    @Override
    public void finish() {
        output.collect(new StreamRecord<>(new Pulse(List.of(), List.of(), false, unsent.all())));
        unsent = new LastTimes();
    }
}
