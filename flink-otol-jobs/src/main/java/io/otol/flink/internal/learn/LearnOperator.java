package io.otol.flink.internal.learn;

import io.otol.core.part.ObjectCodec;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.life.KeyLife;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.Exporter;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.InputActivity;
import io.otol.flink.internal.state.KryoObjects;
import io.otol.flink.internal.state.ReadingRules;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import java.util.List;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.jobgraph.JobType;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.SimpleTimerService;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Runs {@link LearnFunction}, and does what concerns all keys at once: restoring, warm starts and the end of input. */
class LearnOperator extends KeyedProcessOperator<String, Event, Prediction> {
    private static final long serialVersionUID = 1L;
    private static final long DIGEST_MILLIS = 500;

    static final String BATCH_WARNING =
            "BATCH mode does not keep the order of a key's events, so its model may learn them in any order: set execution.runtime-mode to STREAMING";

    private final LearnFunction function;
    private final LearningOptions options;
    private transient ListState<StoredSettings> settings;
    private transient @Nullable StoredSettings restored;
    private transient @Nullable CacheBudget budget;
    private transient boolean discards;
    transient Gauges gauges;
    private transient Population states;
    private transient FlinkHost host;
    private transient KeyLife life;

    LearnOperator(LearningOptions options) {
        this(new LearnFunction(), options);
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
        settings = context.getOperatorStateStore().getUnionListState(Descriptors.settings());
        gauges = new Gauges(getMetricGroup(), context.getOperatorStateStore());
        for (StoredSettings stored : settings.get()) {
            restored = stored;
            IncompatibleStateException.checkGrouping(stored.structure(), options.structure());
            String difference = StoredSettings.difference(stored.structure(), options.structure());
            discards = difference != null;
            if (discards && !options.models().startsAfresh()) {
                throw IncompatibleStateException.of(difference);
            }
        }
        keepReadingRules(context.getOperatorStateStore());
        storeOnce(
                settings,
                new StoredSettings(
                        options.spec().settings(),
                        options.structure(),
                        options.models().ttl().toMillis()));
    }

    /** Keys and times are read before they get here, so other rules would give the models other events. */
    private void keepReadingRules(OperatorStateStore store) throws Exception {
        InputOptions.Rules wanted = options.input().reading();
        if (wanted == null) {
            return;
        }
        ListState<Integer> state = store.getUnionListState(Descriptors.readingRules());
        ReadingRules stored = ReadingRules.among(state.get());
        if (restored != null && stored != wanted.rules() && !wanted.areChosen() && !discards) {
            throw new SuppressRestartsException(new IncompatibleStateException(
                    "the stored job read its input by the rules of version " + stored.version()
                            + ", which could not be seen when this one was submitted: add --reading-rules "
                            + stored.version()));
        }
        storeOnce(state, wanted.rules().version());
    }

    /** Every subtask gets all entries on a restore, so only the first stores one. */
    final <T> void storeOnce(ListState<T> state, T value) throws Exception {
        state.update(getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() > 0 ? List.of() : List.of(value));
    }

    @Override
    public void open() throws Exception {
        super.open();
        // The mode may have been chosen after the graph was built, or by AUTOMATIC.
        if (getContainingTask().getEnvironment().getJobType() == JobType.BATCH) {
            Notices.give(BATCH_WARNING);
        }
        TimerService timers =
                new SimpleTimerService(getInternalTimerService("user-timers", VoidNamespaceSerializer.INSTANCE, this));
        ObjectCodec objects = options.spec().isBuiltIn()
                ? null
                : new KryoObjects(getExecutionConfig().getSerializerConfig());

        Exporter exporter = new Exporter(
                options.spec(),
                options.models().meaning().get("target"),
                options.input().readingRules(),
                options.structure().get(GroupExports.GROUPING));
        host = new FlinkHost(getRuntimeContext(), timers, output, gauges, exporter, activity(), objects);
        budget = new CacheBudget(getContainingTask().getEnvironment());
        states = options.grouping() == null
                ? new LoneKeys(
                        getKeyedStateBackend(), getRuntimeContext(), budget::bytes, new KeyLife(options, objects, host))
                : new GroupedKeys(
                        options,
                        getKeyedStateBackend(),
                        getRuntimeContext(),
                        budget::bytes,
                        target -> getInternalTimerService(
                                "member-timers", getRuntimeContext().createSerializer(Types.STRING), target),
                        host,
                        objects);
        life = states.life();
        function.attach(states);
        if (discards) {
            LOG.warn("The stored models do not fit the settings, and are discarded as asked.");
            gauges.forgetModels();
            states.discardModels();
        }
        if (restored != null && options.models().renews()) {
            states.forEach(life::renew);
        }
        warmStart(restored == null || discards);
        if (restored != null
                && !options.models().ttl().isZero()
                && restored.ttlMillis() != options.models().ttl().toMillis()) {
            states.forEach((key, state) -> life.restartIdleness(state));
        }
        if (options.reports().digests() == ReportOptions.Digesting.ALSO_BY_CLOCK) {
            sendDigestLater();
        }
    }

    /** Null unless it is told when all keys were heard. */
    @Nullable
    InputActivity activity() {
        return null;
    }

    private void warmStart(boolean isNew) throws Exception {
        TaskInfo task = getRuntimeContext().getTaskInfo();
        states.warmStart(
                options.models().warmStart(),
                isNew,
                key -> task.getIndexOfThisSubtask()
                        == KeyGroupRangeAssignment.assignKeyToParallelOperator(
                                key, task.getMaxNumberOfParallelSubtasks(), task.getNumberOfParallelSubtasks()));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
    private void sendDigestLater() {
        getProcessingTimeService()
                .registerTimer(getProcessingTimeService().getCurrentProcessingTime() + DIGEST_MILLIS, time -> {
                    life.sendDigest();
                    sendDigestLater();
                });
    }

    @Override
    public void processElement(StreamRecord<Event> element) throws Exception {
        host.stampAs(element);
        super.processElement(element);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) throws Exception {
        life.sendDigest();
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        states.flush();
        gauges.snapshot();
    }

    @Override
    public void finish() throws Exception {
        states.end();
        life.sendDigest();
        super.finish();
    }

    @Override
    public void close() throws Exception {
        if (budget != null) {
            budget.close();
        }
        super.close();
    }
}
