package io.otol.flink.internal.learn;

import io.otol.core.Alert;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.record.Rejection;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** The one subtask that sees how many records come and all that are rejected. It opens an alert while those are many. */
final class RejectionWatch extends AbstractStreamOperator<Void>
        implements TwoInputStreamOperator<Digest, Rejection, Void> {
    private static final long serialVersionUID = 1L;
    private static final long TICK_MILLIS = 2000;

    /** Many are at least so many records, and one in so many of all. The alert closes below one in the last. */
    private static final int FEWEST = 10;

    private static final int MANY = 10;
    private static final int FEW = 50;

    /** With fewer rejections than {@link #FEWEST}, it takes so many records to judge. */
    private static final int ENOUGH = 100;

    private static final int LONGEST_REASON = 200;

    private final JobAlerts alerts;
    private final boolean isLive;
    private transient ListState<Tuple2<Long, String>> stored;
    private transient @Nullable Alert open;
    private transient Counter opened;

    // Since the last judgement.
    private transient long records;
    private transient long rejected;
    private transient String reason;

    /** Counts and rejections come by different ways, so what looks like many must still do so a tick later. */
    private transient boolean isSuspect;

    /** @param isLive false for a file, whose rows are rejected in another order than they are read, and which is judged as a whole */
    @SuppressWarnings("NullAway.Init") // Flink calls initializeState and open first.
    RejectionWatch(ReportOptions reports, boolean isLive) {
        alerts = new JobAlerts(reports);
        this.isLive = isLive;
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        stored = context.getOperatorStateStore()
                .getListState(new ListStateDescriptor<>("open", Types.TUPLE(Types.LONG, Types.STRING)));
        stored.get().forEach(alert -> open = alert(null, alert.f0, alert.f0, Double.NaN, alert.f1));
    }

    @Override
    public void open() {
        MetricGroup group = Gauges.group(getMetricGroup());
        opened = group.counter("alerts");
        group.gauge("openAlerts", (Gauge<Long>) () -> open == null ? 0L : 1L);
        if (open != null) {
            alerts.page(open, true, output);
        }
        if (isLive) {
            Ticks.every(TICK_MILLIS, getProcessingTimeService(), this::judge);
        }
    }

    @Override
    public void processElement1(StreamRecord<Digest> count) {
        records += count.getValue().records;
    }

    @Override
    public void processElement2(StreamRecord<Rejection> rejection) {
        rejected++;
        reason = rejection.getValue().reason();
    }

    private void judge() {
        boolean areMany = rejected >= FEWEST && rejected * MANY >= records;
        isSuspect = areMany && !isSuspect;
        if (isSuspect || (!areMany && records < ENOUGH)) {
            return;
        }
        long now = getProcessingTimeService().getCurrentProcessingTime();
        long all = Math.max(records, rejected);
        String said = Numbers.count(rejected) + " of the last " + Numbers.count(all, "record") + " were rejected";
        double share = (double) rejected / all;
        if (open == null && areMany) {
            open = alert(
                    null,
                    now,
                    now,
                    share,
                    said + ", the latest for this reason: "
                            + Names.printable(reason.substring(0, Math.min(reason.length(), LONGEST_REASON))) + ".");
            opened.inc();
            alerts.raise(open, output);
        } else if (open != null && rejected * FEW < records) {
            alerts.raise(
                    alert(Alert.Reason.RECOVERED, now, open.since(), share, "Records are used again: " + said + "."),
                    output);
            open = null;
        }
        records = 0;
        rejected = 0;
    }

    private static Alert alert(Alert.@Nullable Reason closing, long time, long since, double share, String message) {
        return new Alert(
                closing == null ? Alert.State.OPEN : Alert.State.CLOSED,
                Alert.Kind.REJECTIONS,
                time,
                since,
                share,
                Double.NaN,
                share * MANY,
                message,
                closing);
    }

    @Override
    public void finish() {
        // All counts are in.
        isSuspect = true;
        judge();
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        stored.update(open == null ? List.of() : List.of(Tuple2.of(open.since(), open.message())));
    }
}
