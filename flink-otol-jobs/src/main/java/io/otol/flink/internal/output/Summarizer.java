package io.otol.flink.internal.output;

import static java.util.Objects.requireNonNull;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.output.report.ReportPage;
import io.otol.flink.internal.output.report.Run;
import io.otol.flink.internal.output.report.SummaryColumns;
import io.otol.flink.internal.output.sink.WholeFiles;
import io.otol.flink.internal.output.sink.WriteFailures;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.text.Names;
import io.otol.flink.record.Rejection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Adds up the digests and the rejections of all subtasks, and keeps the summary and the report up to date. */
public final class Summarizer extends AbstractStreamOperator<Void>
        implements TwoInputStreamOperator<Digest, Rejection, Void> {
    private static final long serialVersionUID = 1L;
    private static final long REWRITE_MILLIS = 5000;
    private static final Map<String, AtomicReference<Digest>> WATCHED = new ConcurrentHashMap<>();

    private final String job;
    private final String input;
    private final LearnerSpec spec;
    private final Map<String, String> structure;
    private final @Nullable Location summary;
    private final @Nullable Location report;
    private transient ListState<Digest> stored;
    private transient Digest digest;
    private transient boolean hasRun;
    private transient boolean finished;

    /** The job is the name that {@link #watch} knows it by. A destination is null if it is not wanted. */
    @SuppressWarnings("NullAway.Init") // Flink calls initializeState first.
    public Summarizer(
            String job,
            String input,
            LearnerSpec spec,
            Map<String, String> structure,
            @Nullable Location summary,
            @Nullable Location report) {
        this.job = job;
        this.input = input;
        this.spec = spec;
        this.structure = structure;
        this.summary = summary;
        this.report = report;
    }

    /** While the job runs, only the digest's counts may be read. */
    public static Supplier<Digest> watch(String job) {
        AtomicReference<Digest> latest = WATCHED.computeIfAbsent(job, unused -> new AtomicReference<>(new Digest()));
        return () -> requireNonNull(latest.get());
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        stored = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("digest", new RecordSerializer<>(Digest.Codec.class)));
        digest = new Digest();
        digest.structure = structure;
        for (Digest restored : stored.get()) {
            digest = restored.structure.equals(structure) ? restored : digest;
        }
        if (digest.records == 0) {
            // Before format 4 they were not counted.
            digest.records = digest.totals.events + digest.totals.lateLabels + digest.rejected.count;
        }
        if (isFirst()) {
            Optional.ofNullable(WATCHED.get(job)).ifPresent(latest -> latest.set(digest));
        }
    }

    @Override
    public void open() {
        Ticks.every(REWRITE_MILLIS, getProcessingTimeService(), () -> write(false));
    }

    /** Flink may run more subtasks than were asked for. Only the first gets records, and the restored digest. */
    private boolean isFirst() {
        return getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0;
    }

    @Override
    public void processElement1(StreamRecord<Digest> piece) {
        // A source also reads while the learner still fails to start.
        hasRun |= piece.getValue().records == 0;
        digest.add(piece.getValue());
    }

    /** Only the first of each kind is logged, so that a flood of bad records is none in the log. */
    @Override
    public void processElement2(StreamRecord<Rejection> element) {
        hasRun = true;
        Rejection rejection = element.getValue();
        if (digest.rejected.add(rejection)) {
            LOG.warn(
                    "Rejected {}: {}. More of this kind are only counted.",
                    rejection.origin(),
                    Names.printable(rejection.reason()));
        }
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        stored.update(isFirst() ? List.of(digest) : List.of());
    }

    @Override
    public void finish() {
        finished = true;
        write(true);
    }

    @Override
    public void close() throws Exception {
        if (hasRun && !finished) {
            // A job that is cancelled interrupts its tasks, and an interrupted thread cannot write a file.
            Thread.interrupted();
            WriteFailures.atClose(() -> write(true));
        }
        super.close();
    }

    private void write(boolean last) {
        if (!isFirst()) {
            return;
        }
        if (summary != null && (last || isPlainFile(summary))) {
            WholeFiles.write(summary, SummaryColumns.jsonLine(run()));
        }
        if (report != null && (last || isPlainFile(report))) {
            WholeFiles.write(report, ReportPage.of(run()));
        }
    }

    private static boolean isPlainFile(Location location) {
        return location instanceof Location.File file && file.isPlain();
    }

    private Run run() {
        return new Run(input, spec, structure.containsKey(GroupExports.GROUPING), digest);
    }
}
