package io.otol.flink.internal.learn;

import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.InputActivity;
import io.otol.flink.internal.state.LastTimes;
import io.otol.flink.internal.state.Pulse;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
import org.jspecify.annotations.Nullable;

/** The learner of a job that watches its keys for silence, or forecasts them from one origin. Its second input has the times of all keys, and not only of its own. */
final class ListeningLearnOperator extends LearnOperator implements TwoInputStreamOperator<Event, Pulse, Prediction> {
    private static final long serialVersionUID = 1L;

    private final boolean watchesSilence;
    private final boolean[] isIdle = new boolean[2];

    /** The last times of the runs that the warm start goes on from. */
    private final List<Long> earlierTimes;

    private transient ListState<InputActivity> stored;
    private transient InputActivity activity;
    private transient ListState<List<Long>> storedTimes;
    private transient LastTimes lastTimes;

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
    ListeningLearnOperator(LearningOptions options) {
        super(options);
        watchesSilence = options.watchesKeysForSilence();
        LastTimes earlier = new LastTimes();
        options.models().warmStart().stream()
                .filter(export -> !GroupExports.isGlobal(export))
                .forEach(export -> BacklogCodec.read(export).inputTimes().forEach(earlier::add));
        earlierTimes = earlier.all();
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        super.initializeState(context);
        stored = context.getOperatorStateStore()
                .getUnionListState(
                        new ListStateDescriptor<>("activity", new RecordSerializer<>(InputActivity.Codec.class)));
        activity = new InputActivity();
        stored.get().forEach(restored -> activity = restored);
        storedTimes = context.getOperatorStateStore()
                .getUnionListState(new ListStateDescriptor<>("last-times", Types.LIST(Types.LONG)));
        lastTimes = new LastTimes();
        (context.isRestored() ? storedTimes.get() : List.of(earlierTimes))
                .forEach(times -> times.forEach(lastTimes::add));
    }

    @Override
    @Nullable
    InputActivity activity() {
        return watchesSilence ? activity : null;
    }

    @Override
    LastTimes lastTimes() {
        return lastTimes;
    }

    @Override
    public void processElement1(StreamRecord<Event> element) throws Exception {
        processElement(element);
    }

    @Override
    public void processElement2(StreamRecord<Pulse> element) {
        activity.add(element.getValue());
        element.getValue().labelTimes().forEach(lastTimes::add);
    }

    /** Both inputs come from the same source. If the pulses woke first, their time alone would count, and would pass the events that are on their way. */
    @Override
    protected void processWatermarkStatus(WatermarkStatus status, int input) throws Exception {
        isIdle[input] = status.isIdle();
        if (isIdle[0] && isIdle[1]) {
            super.processWatermarkStatus(WatermarkStatus.IDLE, 1);
            super.processWatermarkStatus(WatermarkStatus.IDLE, 0);
        } else {
            super.processWatermarkStatus(WatermarkStatus.ACTIVE, 0);
            super.processWatermarkStatus(WatermarkStatus.ACTIVE, 1);
        }
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        storeOnce(stored, activity);
        storeOnce(storedTimes, lastTimes.all());
    }
}
