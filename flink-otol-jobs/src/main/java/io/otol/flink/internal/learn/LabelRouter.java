package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.Example;
import io.otol.core.Features;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.serial.RecordSerializer;
import io.otol.flink.internal.state.BacklogCodec;
import io.otol.flink.internal.state.GroupExports;
import io.otol.flink.internal.state.Pending;
import io.otol.flink.internal.state.Route;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.streaming.api.TimeDomain;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** Keyed by id: tells a label the key of its event and, where events are ordered by time, no earlier a time. */
final class LabelRouter extends KeyedProcessFunction<String, Event, Event> {
    private static final long serialVersionUID = 1L;

    private final LearningOptions options;
    private final Form form;

    /** By id, the events that waited for their labels when the run of the warm start ended. */
    private final HashMap<String, Event> carried = new HashMap<>();

    private transient ValueState<Route> route;
    private transient Counter rejected;

    enum Form {
        /** It gets only notices of events, and the labels that are lost. */
        DETOUR,
        /** Every record passes through. */
        INLINE,
        /** Every record passes through, in the one subtask that has them all. */
        UNSHUFFLED
    }

    LabelRouter(LearningOptions options, Form form) {
        this.options = options.forRouting();
        this.form = form;
        options.models().warmStart().stream()
                .filter(export -> !GroupExports.isGlobal(export))
                .forEach(export -> BacklogCodec.read(export).waiting().stream()
                        .map(Pending::half)
                        .filter(half -> half != null && half.example() != null)
                        .forEach(half -> carried.put(
                                requireNonNull(half.id()),
                                notice(half)
                                        .withKey(export.key())
                                        .withGroup(export.settings().get(GroupExports.GROUP)))));
    }

    static boolean needsRouting(Event event, LearningOptions options) {
        return event.example() == null
                && event.id() != null
                && event.hasLabel()
                && (event.key() == null
                        || (options.groupsByEvents() && event.group() == null)
                        || (options.input().ordersByTime() && event.time() == Event.NO_TIME));
    }

    static boolean awaitsLabel(Event event) {
        return event.example() != null && event.id() != null && !event.hasLabel();
    }

    /** All that the router needs to know of an event. */
    static Event notice(Event event) {
        return new Event(
                event.key(),
                event.id(),
                event.time(),
                Example.of(Features.of()),
                Double.NaN,
                null,
                null,
                Map.of(),
                event.group());
    }

    @Override
    public void open(OpenContext context) {
        if (form == Form.UNSHUFFLED && getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks() > 1) {
            throw new SuppressRestartsException(
                    new IllegalStateException(
                            "this job was built for one subtask to pair labels with events, and Flink runs more: "
                                    + "put the scheduler or the overrides in the job's own configuration, and it is built for any number"));
        }
        route = getRuntimeContext()
                .getState(new ValueStateDescriptor<>("route", new RecordSerializer<>(Route.Codec.class)));
        rejected = Gauges.group(getRuntimeContext().getMetricGroup()).counter("rejected");
    }

    @Override
    public void processElement(Event event, Context context, Collector<Event> out) throws IOException {
        if (needsRouting(event, options)) {
            onLabel(event, context, out);
            return;
        }
        if (form != Form.DETOUR) {
            out.collect(event);
        }
        if (awaitsLabel(event)) {
            onEvent(event, context, out);
        }
    }

    private void onEvent(Event event, Context context, Collector<Event> out) throws IOException {
        Route known = route.value();
        String key = requireNonNullElse(event.key(), Event.NO_KEY);
        if (known != null && key.equals(known.key())) {
            return;
        }
        boolean taken =
                known != null && (known.stage() == Route.Stage.EVENT_WAITS || known.stage() == Route.Stage.AMBIGUOUS);
        if (known != null && known.label() != null) {
            context.timerService().deleteEventTimeTimer(Long.MAX_VALUE);
        }
        Route found = new Route(
                taken ? Route.Stage.AMBIGUOUS : Route.Stage.EVENT_WAITS,
                key,
                event.time(),
                startTimer(event, context),
                null,
                event.group());
        route.update(found);
        if (known != null && known.label() != null) {
            forward(known.label(), found, out);
        }
    }

    private void onLabel(Event label, Context context, Collector<Event> out) throws IOException {
        Event earlier = carried.get(label.id());
        if (earlier != null && route.value() == null) {
            onEvent(earlier, context, out);
        }
        Route known = route.value();
        if (known == null) {
            route.update(
                    new Route(Route.Stage.LABEL_WAITS, null, label.time(), startTimer(label, context), label, null));
            context.timerService().registerEventTimeTimer(Long.MAX_VALUE);
        } else if (known.stage() == Route.Stage.LABEL_WAITS) {
            reject(label, Pending.DUPLICATE_LABEL, context);
        } else if (known.stage() == Route.Stage.AMBIGUOUS && label.key() == null) {
            reject(label, "events of several keys have this id, so the label needs its key", context);
        } else if (known.stage() == Route.Stage.AMBIGUOUS && options.groupsByEvents() && label.group() == null) {
            reject(label, "events of several keys have this id, so the label needs its group", context);
        } else {
            forward(label, known, out);
        }
    }

    private void forward(Event label, Route found, Collector<Event> out) throws IOException {
        Event keyed = label.withKey(label.key() != null ? label.key() : requireNonNull(found.key()))
                .withGroup(label.group() != null ? label.group() : found.group());
        out.collect(options.input().ordersByTime() ? keyed.withTime(Math.max(label.time(), found.time())) : keyed);
        if (found.stage() == Route.Stage.EVENT_WAITS) {
            route.update(
                    new Route(Route.Stage.LABELLED, found.key(), found.time(), found.deadline(), null, found.group()));
        }
    }

    private boolean goesByStream(TimerService timers) {
        return options.input().expiresBy(InputOptions.Timeouts.STREAM)
                || (options.input().expiresBy(InputOptions.Timeouts.WATERMARKS)
                        && timers.currentWatermark() > Long.MIN_VALUE);
    }

    private long startTimer(Event event, Context context) {
        TimerService timers = context.timerService();
        if (goesByStream(timers)) {
            long own = requireNonNullElse(context.timestamp(), Event.NO_TIME);
            long time = Math.max(own, timers.currentWatermark());
            // A record without a time may have been read far ahead of the watermark.
            long due = options.labels()
                    .deadline(own == Event.NO_TIME ? Math.max(time, timers.currentProcessingTime()) : time);
            // The learner's own deadline is rounded up.
            due = Math.max(due, due + options.labels().grainMillis());
            timers.registerEventTimeTimer(due);
            return due;
        }
        boolean timed = options.input().ordersByTime() && event.time() != Event.NO_TIME;
        long deadline = options.labels().deadline(timed ? event.time() : timers.currentProcessingTime());
        if (timed) {
            timers.registerEventTimeTimer(deadline);
        } else {
            timers.registerProcessingTimeTimer(deadline);
        }
        return deadline;
    }

    @Override
    public void onTimer(long time, OnTimerContext context, Collector<Event> out) throws IOException {
        if (goesByStream(context.timerService()) && context.timeDomain() == TimeDomain.PROCESSING_TIME) {
            // It was set while the job went by the clock, and the backlog may hold its label.
            context.timerService().registerEventTimeTimer(time);
            return;
        }
        Route known = route.value();
        if (known != null && (time == known.deadline() || time == Long.MAX_VALUE)) {
            route.clear();
            if (known.label() != null) {
                context.timerService().deleteEventTimeTimer(Long.MAX_VALUE);
                reject(known.label(), Pending.ORPHAN, context);
            }
        }
    }

    private void reject(Event label, String reason, Context context) {
        rejected.inc();
        context.output(SideOutputs.REJECTED, Rejection.of(label, reason));
    }
}
