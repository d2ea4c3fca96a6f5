package io.otol.flink.internal.operator;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.part.ObjectCodec;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.state.KeyState;
import io.otol.flink.internal.state.KryoObjects;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.SimpleTimerService;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** Runs {@link LearnFunction}, and does what concerns all keys at once: restoring, warm starts and the end of input. */
final class LearnOperator extends KeyedProcessOperator<String, Event, Prediction> implements Outputs {
    private static final long serialVersionUID = 1L;
    private static final long DIGEST_MILLIS = 500;

    private final LearnFunction function;
    private final LearningOptions options;
    private transient ListState<StoredSettings> settings;
    private transient @Nullable StoredSettings restored;
    private transient boolean discards;
    private transient Gauges gauges;
    private transient KeyStates states;
    private transient Trainer trainer;
    /** The last event's. Side outputs carry it, also those of timers. */
    private transient long timestamp;

    private transient boolean stamped;

    LearnOperator(LearningOptions options) {
        this(new LearnFunction(options), options);
    }

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState and open first.
    private LearnOperator(LearnFunction function, LearningOptions options) {
        super(function);
        this.function = function;
        this.options = options;
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        super.initializeState(context);
        settings = context.getOperatorStateStore()
                .getUnionListState(new ListStateDescriptor<>(
                        StoredSettings.NAME, new RecordSerializer<>(StoredSettings.Codec.class)));
        gauges = new Gauges(getMetricGroup(), context.getOperatorStateStore());
        for (StoredSettings stored : settings.get()) {
            restored = stored;
            String difference = StoredSettings.difference(stored.structure(), options.structure());
            discards = difference != null;
            if (discards && !options.startsAfresh) {
                throw new SuppressRestartsException(new IncompatibleStateException("the stored models cannot carry on: "
                        + difference + ". Restore that setting, or add --fresh to discard them and start afresh"));
            }
        }
        // Every subtask gets all entries on a restore, so only the first stores one.
        settings.update(
                getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() > 0
                        ? List.of()
                        : List.of(new StoredSettings(
                                options.spec.settings(), options.structure(), options.stateTtl.toMillis())));
    }

    @Override
    public void open() throws Exception {
        super.open();
        TimerService timers =
                new SimpleTimerService(getInternalTimerService("user-timers", VoidNamespaceSerializer.INSTANCE, this));
        ObjectCodec objects = options.spec.isBuiltIn()
                ? null
                : new KryoObjects(getExecutionConfig().getSerializerConfig());
        states = new KeyStates(getKeyedStateBackend(), getRuntimeContext().getState(KeyState.descriptor()));
        trainer = new Trainer(options, objects, gauges, this);
        function.attach(
                states, trainer, new WaitingRoom(options, trainer, gauges, timers, getRuntimeContext()), timers);
        if (discards) {
            LOG.warn("The stored models do not fit the settings, and are discarded as asked.");
            gauges.forgetRegret();
            states.forEach((key, state) -> state.discardModel());
        }
        if (restored == null || discards) {
            warmStart();
        }
        if (restored != null && !options.stateTtl.isZero() && restored.ttlMillis() != options.stateTtl.toMillis()) {
            states.forEach((key, state) -> {
                state.lastActive = 0;
                function.markActive(state);
            });
        }
        if (options.live) {
            sendDigestLater();
        }
    }

    private void warmStart() throws IOException {
        TaskInfo task = getRuntimeContext().getTaskInfo();
        Map<String, ModelExport> latest = new LinkedHashMap<>();
        options.warmStart.forEach(export -> latest.put(export.key(), export));
        for (ModelExport export : latest.values()) {
            int owner = KeyGroupRangeAssignment.assignKeyToParallelOperator(
                    export.key(), task.getMaxNumberOfParallelSubtasks(), task.getNumberOfParallelSubtasks());
            if (owner == task.getIndexOfThisSubtask()) {
                states.select(export.key());
                KeyState state = requireNonNullElse(states.get(export.key()), new KeyState());
                trainer.install(state, export);
                function.markActive(state);
                states.put(export.key(), state);
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
    private void sendDigestLater() {
        getProcessingTimeService()
                .registerTimer(getProcessingTimeService().getCurrentProcessingTime() + DIGEST_MILLIS, time -> {
                    trainer.sendDigest();
                    sendDigestLater();
                });
    }

    @Override
    public void processElement(StreamRecord<Event> element) throws Exception {
        stamped = element.hasTimestamp();
        timestamp = element.getTimestamp();
        super.processElement(element);
    }

    @Override
    public <X> void emit(OutputTag<X> tag, X value) {
        output.collect(tag, stamped ? new StreamRecord<>(value, timestamp) : new StreamRecord<>(value));
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) throws Exception {
        trainer.sendDigest();
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        states.flush();
        gauges.snapshot();
    }

    @Override
    public void finish() throws Exception {
        function.endInput();
        super.finish();
    }
}
