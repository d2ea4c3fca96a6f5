package io.otol.flink.internal.learn;

import io.otol.core.Alert;
import io.otol.core.Heartbeat;
import io.otol.core.LearnerSpec;
import io.otol.core.Silence;
import io.otol.flink.internal.endpoint.Ticks;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.state.Pulse;
import io.otol.flink.internal.state.TrustedTime;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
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
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** The one subtask that sees all pulses. It passes them on, and says once, by the machine's clock, when they have stopped. */
final class InputWatch extends AbstractStreamOperator<Pulse> implements OneInputStreamOperator<Pulse, Pulse> {
    private static final long serialVersionUID = 1L;

    /** Silence is counted in ticks, so that time in which the job itself stood still is none. It is also the grain of the times. */
    private static final long TICK_MILLIS = 1000;

    /** Long enough for a broker to elect a new leader. */
    private static final Duration LEAST_PATIENCE = Duration.ofSeconds(20);

    private static final long NEVER = Long.MIN_VALUE;

    private final LearnerSpec spec;
    private final JobAlerts alerts;
    private final boolean isLive;
    private final long leastPatience;

    private transient ListState<Tuple2<byte[], Long>> stored;
    private transient Heartbeat heartbeat;
    private transient Counter opened;
    private transient long latestTime;

    /** On the machine's clock: when the input was last heard, if it has been reported silent since. */
    private transient long silentSince;

    private transient long lastHeard;
    private transient long quietMillis;

    @SuppressWarnings("NullAway.Init") // Flink calls initializeState and open first.
    InputWatch(LearningOptions options, Placement placement) {
        spec = options.spec();
        alerts = new JobAlerts(options.reports());
        isLive = options.input().endless() || placement.followsUsersOperators();
        Duration idleFlush = options.input().idleFlush();
        leastPatience = (idleFlush.isZero() ? LEAST_PATIENCE : idleFlush.multipliedBy(2)).toMillis();
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        stored = context.getOperatorStateStore()
                .getListState(
                        new ListStateDescriptor<>("input", Types.TUPLE(Types.PRIMITIVE_ARRAY(Types.BYTE), Types.LONG)));
        heartbeat = new Heartbeat(spec);
        silentSince = NEVER;
        for (Tuple2<byte[], Long> restored : stored.get()) {
            heartbeat = Heartbeat.fromBytes(spec, restored.f0);
            silentSince = restored.f1;
        }
    }

    @Override
    public void open() {
        MetricGroup group = Gauges.group(getMetricGroup());
        opened = group.counter("alerts");
        group.gauge("openAlerts", (Gauge<Long>) () -> silentSince == NEVER ? 0L : 1L);
        latestTime = NEVER;
        lastHeard = now();
        if (silentSince != NEVER) {
            alerts.page(ofInput(silence(silentSince, Silence.NO_END).opened(now())), true, output);
        }
        if (isLive) {
            Ticks.every(TICK_MILLIS, getProcessingTimeService(), this::tick);
        }
    }

    @Override
    public void processElement(StreamRecord<Pulse> element) {
        output.collect(element);
        lastHeard = now();
        quietMillis = 0;
        if (silentSince != NEVER) {
            alerts.raise(ofInput(silence(silentSince, lastHeard).closed()), output);
            silentSince = NEVER;
        }
        if (isLive) {
            List<Long> times = element.getValue().times();
            (times.isEmpty() ? Stream.of(lastHeard) : times.stream().sorted()).forEach(this::hear);
        }
    }

    /** The usual gaps are those of the events' own times, since a backlog comes with none. */
    private void hear(long time) {
        long tick = time - Math.floorMod(time, TICK_MILLIS);
        if (tick > latestTime && !TrustedTime.isFuture(tick, lastHeard)) {
            latestTime = tick;
            heartbeat.hear(tick, 0);
        }
    }

    private void tick() {
        quietMillis += TICK_MILLIS;
        if (silentSince == NEVER && heartbeat.next().isPresent() && quietMillis > patience()) {
            silentSince = lastHeard;
            opened.inc();
            alerts.raise(ofInput(silence(silentSince, Silence.NO_END).opened(now())), output);
            output.collect(new StreamRecord<>(new Pulse(List.of(), List.of(), true)));
        }
    }

    private long patience() {
        return Math.max(
                leastPatience,
                heartbeat.next().map(next -> next.due() - next.since()).orElse(0L));
    }

    private Silence silence(long since, long end) {
        return new Silence(
                since,
                since + patience(),
                end,
                heartbeat.next().map(Silence::step).orElse(TICK_MILLIS),
                patience());
    }

    private static Alert ofInput(Alert ofKey) {
        String said = ofKey.message();
        return new Alert(
                ofKey.state(),
                ofKey.kind(),
                ofKey.time(),
                ofKey.since(),
                ofKey.y(),
                ofKey.prediction(),
                ofKey.score(),
                "On the whole input, " + Character.toLowerCase(said.charAt(0)) + said.substring(1),
                ofKey.reason());
    }

    private long now() {
        return getProcessingTimeService().getCurrentProcessingTime();
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        stored.update(List.of(Tuple2.of(heartbeat.toBytes(), silentSince)));
    }
}
