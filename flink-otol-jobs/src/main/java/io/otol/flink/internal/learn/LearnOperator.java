package io.otol.flink.internal.learn;

import io.otol.core.part.ObjectCodec;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.learn.life.KeyShell;
import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.migrate.KeySpelling;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.Descriptors;
import io.otol.flink.internal.state.Exporter;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.InputActivity;
import io.otol.flink.internal.state.KryoObjects;
import io.otol.flink.internal.state.LastTimes;
import io.otol.flink.internal.state.StoredSettings;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import java.util.List;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.jobgraph.JobType;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;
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
    private transient boolean mayMissKeys;
    transient Gauges gauges;
    private transient StreamRecord<Prediction> stamp;
    private transient ListState<Boolean> watermarked;
    private transient StreamTime stream;
    private transient FlinkStore store;
    private transient KeyShell keys;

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
        watermarked = context.getOperatorStateStore()
                .getUnionListState(new ListStateDescriptor<>("watermarked", Types.BOOLEAN));
        stream = new StreamTime(options, watermarked.get().iterator().hasNext());
        storeSpelling(context.getOperatorStateStore());
        storeOnce(
                settings,
                new StoredSettings(
                        options.spec().settings(),
                        options.structure(),
                        options.models().ttl().toMillis()));
    }

    private void storeSpelling(OperatorStateStore operatorState) throws Exception {
        KeySpelling spelling = options.input().spelling();
        if (spelling != null) {
            ListState<Integer> state = operatorState.getUnionListState(Descriptors.keySpelling());
            mayMissKeys = restored != null && !discards && KeySpelling.of(state.get()) != spelling;
            storeOnce(state, spelling.code);
        }
    }

    private static void requireNormal(List<String> names) {
        for (String name : names) {
            if (!Names.normal(name).equals(name)) {
                throw new SuppressRestartsException(
                        new IncompatibleStateException(
                                "the stored key " + Names.quote(name)
                                        + " would get no more events, since the savepoint could not be read when this job was submitted: submit it where it can be, or export the models with 'otol models' and start a new job with --warm-start"));
            }
        }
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
        ObjectCodec objects = options.spec().isBuiltIn()
                ? null
                : new KryoObjects(getExecutionConfig().getSerializerConfig());

        Exporter exporter = new Exporter(
                options.spec(),
                options.models().meaning().get("target"),
                options.structure().get(GroupExports.GROUPING));
        Grouping grouping = options.grouping();
        stamp = new StreamRecord<>(null);
        if (options.input().expiresBy(InputOptions.Timeouts.STREAM)) {
            Ticks.every(StreamTime.TICK_MILLIS, getProcessingTimeService(), stream::tick);
        }
        budget = new CacheBudget(getContainingTask().getEnvironment());
        store = new FlinkStore(getKeyedStateBackend(), getRuntimeContext(), grouping != null, budget::bytes);
        FlinkClock clock = new FlinkClock(
                getInternalTimerService("user-timers", VoidNamespaceSerializer.INSTANCE, this),
                grouping == null
                        ? null
                        : getInternalTimerService("member-timers", StringSerializer.INSTANCE, new MemberTimers()),
                activity(),
                lastTimes(),
                stream,
                stamp);
        keys = new KeyShell(options, objects, store, clock, new FlinkListener(output, stamp, gauges, exporter, () ->
                (String) getCurrentKey()));
        function.attach(keys);
        noteIdleSubtasks(grouping);
        if (discards) {
            LOG.warn("The stored models do not fit the settings, and are discarded as asked.");
            gauges.forgetModels();
            store.forEachPartition(keys::discardModels);
        }

        if (mayMissKeys) {
            store.forEachPartition(LearnOperator::requireNormal);
        }
        if (restored != null && options.pages()) {
            store.forEachPartition(keys::remind);
        }
        warmStart(restored == null || discards);
        if (restored != null
                && !options.models().ttl().isZero()
                && restored.ttlMillis() != options.models().ttl().toMillis()) {
            store.forEachPartition(keys::restartIdleness);
        }
        if (options.reports().digests() == ReportOptions.Digesting.ALSO_BY_CLOCK) {
            Ticks.every(DIGEST_MILLIS, getProcessingTimeService(), keys::sendDigest);
        }
    }

    /** Null unless it is told when all keys were heard. */
    @Nullable
    InputActivity activity() {
        return null;
    }

    /** Empty unless it is told those of all keys. */
    LastTimes lastTimes() {
        return new LastTimes();
    }

    private void noteIdleSubtasks(@Nullable Grouping grouping) {
        TaskInfo task = getRuntimeContext().getTaskInfo();
        if (grouping != null
                && task.getIndexOfThisSubtask() == 0
                && !grouping.isNamedByEvents()
                && grouping.shards() < task.getNumberOfParallelSubtasks()) {
            Notices.give("one thread learns each global model and its keys, so only " + grouping.shards() + " of the "
                    + task.getNumberOfParallelSubtasks()
                    + " subtasks will learn: --global-shards or --global-by makes more groups");
        }
    }

    /** @param isNew false if the job goes on from its own state */
    private void warmStart(boolean isNew) throws Exception {
        TaskInfo task = getRuntimeContext().getTaskInfo();
        GroupSelector groups = options.grouping() == null ? null : new GroupSelector(options.grouping());
        for (ModelExport export : options.models().warmStart()) {
            boolean isGlobal = GroupExports.isGlobal(export);
            String partition = groups != null ? groups.ofExport(export) : isGlobal ? null : export.key();
            if (partition == null && !isGlobal) {
                keys.expect(export, BacklogCodec.read(export));
            } else if (partition != null && isNew && Partitions.isOwn(partition, task)) {
                setCurrentKey(partition);
                if (isGlobal) {
                    keys.installGlobal(export);
                } else {
                    keys.install(export, BacklogCodec.read(export));
                }
            }
        }
    }

    @Override
    public void processElement(StreamRecord<Event> element) throws Exception {
        if (element.hasTimestamp()) {
            stamp.setTimestamp(element.getTimestamp());
        } else {
            stamp.eraseTimestamp();
        }
        stream.hearRecord();
        super.processElement(element);
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        stream.hearWatermark(mark.getTimestamp());
        super.processWatermark(mark);
    }

    @Override
    public void processWatermarkStatus(WatermarkStatus status) throws Exception {
        stream.setIdle(status.isIdle());
        super.processWatermarkStatus(status);
    }

    @Override
    protected void processWatermarkStatus(WatermarkStatus status, int input) throws Exception {
        if (input == 0) {
            stream.setIdle(status.isIdle());
        }
        super.processWatermarkStatus(status, input);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpoint) throws Exception {
        keys.sendDigest();
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        store.flush();
        gauges.snapshot();
        watermarked.update(stream.hasHadWatermark() ? List.of(true) : List.of());
    }

    @Override
    public void finish() throws Exception {
        store.forEachPartition(keys::end);
        keys.sendDigest();
        super.finish();
    }

    @Override
    public void close() throws Exception {
        if (budget != null) {
            budget.close();
        }
        super.close();
    }

    private final class MemberTimers implements Triggerable<String, String> {
        @Override
        public void onEventTime(InternalTimer<String, String> timer) throws Exception {
            keys.wake(timer.getNamespace(), timer.getTimestamp(), false);
        }

        @Override
        public void onProcessingTime(InternalTimer<String, String> timer) throws Exception {
            keys.wake(timer.getNamespace(), timer.getTimestamp(), true);
        }
    }
}
