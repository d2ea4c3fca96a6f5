package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.migrate.EarlierGraphs;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.transformations.PhysicalTransformation;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** The part of the graph in which labels find their keys. Each of its forms has the same state under the same uid. */
record LabelRouting(DataStream<Event> routed, DataStream<Rejection> rejected) {
    private static final TypeInformation<Event> EVENT = TypeInformation.of(Event.class);
    private static final OutputTag<Event> DETOUR = new OutputTag<>("detour", EVENT);

    static LabelRouting build(
            DataStream<Event> events,
            @Nullable DataStream<Event> labels,
            LearningOptions options,
            Placement placement) {
        Duration mergeDelay = options.input().mergeDelay();
        if (labels != null && mergeDelay != null) {
            return build(
                    events.connect(labels)
                            .keyBy(
                                    event -> requireNonNullElse(event.key(), Event.NO_KEY),
                                    LabelRouting::idOf,
                                    Types.STRING)
                            .transform("merge by time", EVENT, new ReplayMerger(options, mergeDelay))
                            .uid(placement.uid() + "-merge"),
                    null,
                    options,
                    placement);
        }
        boolean isSingle = labels == null
                && events.getParallelism() == 1
                && events.getTransformation() instanceof PhysicalTransformation
                && !Rescaling.isAllowedBy(events.getExecutionEnvironment().getConfiguration());
        return isSingle
                ? inline(events, options, placement)
                : byDetour(labels == null ? List.of(events) : List.of(events, labels), options, placement);
    }

    /** One subtask has every id, so labels keep their place among the events. Only a real shuffle survives more subtasks. */
    private static LabelRouting inline(DataStream<Event> events, LearningOptions options, Placement placement) {
        SingleOutputStreamOperator<Event> routed = placement.mayBeRescaled()
                ? route(
                        events.keyBy(
                                event -> LabelRouter.awaitsLabel(event) || LabelRouter.needsRouting(event, options)
                                        ? idOf(event)
                                        : requireNonNullElse(event.key(), Event.NO_KEY),
                                Types.STRING),
                        options,
                        placement,
                        LabelRouter.Form.INLINE)
                : route(
                        DataStreamUtils.reinterpretAsKeyedStream(events, LabelRouting::idOf, Types.STRING),
                        options,
                        placement,
                        LabelRouter.Form.UNSHUFFLED);
        return new LabelRouting(routed.setParallelism(1), routed.getSideOutput(SideOutputs.REJECTED));
    }

    /** A shuffle by id would break each key's order, so events go straight on and only send a notice. */
    private static LabelRouting byDetour(List<DataStream<Event>> inputs, LearningOptions options, Placement placement) {
        List<SingleOutputStreamOperator<Event>> forks = new ArrayList<>();
        for (DataStream<Event> input : inputs) {
            // At its input's parallelism, since a rebalance would break each key's order.
            SingleOutputStreamOperator<Event> fork = input.process(new Fork(options.forRouting()), EVENT)
                    .name("fork by id")
                    .setParallelism(input.getParallelism());
            if (!(inputs.size() > 1 && placement.followsUsersOperators() && EarlierGraphs.forkMayHaveEnded(input))) {
                // A savepoint may know one input's fork as ended, and the merged stream's goes on.
                fork.uid(placement.uid()
                        + (options.input().mergeDelay() != null
                                ? "-fork-merged"
                                : forks.isEmpty() ? "-fork" : "-fork-labels"));
            }
            forks.add(fork);
        }
        DataStream<Event> lost = forks.stream()
                .<DataStream<Event>>map(fork -> fork.getSideOutput(DETOUR))
                .reduce(DataStream::union)
                .orElseThrow();
        SingleOutputStreamOperator<Event> found =
                route(lost.keyBy(LabelRouting::idOf, Types.STRING), options, placement, LabelRouter.Form.DETOUR);
        DataStream<Event> all = found;
        for (DataStream<Event> fork : forks) {
            all = all.union(fork);
        }
        return new LabelRouting(all, found.getSideOutput(SideOutputs.REJECTED));
    }

    private static SingleOutputStreamOperator<Event> route(
            KeyedStream<Event, String> byId, LearningOptions options, Placement placement, LabelRouter.Form form) {
        return byId.process(new LabelRouter(options, form), EVENT)
                .name("find keys of labels")
                .uid(placement.uid() + "-route");
    }

    private static String idOf(Event event) {
        return requireNonNullElse(event.id(), "");
    }

    private static final class Fork extends ProcessFunction<Event, Event> {
        private static final long serialVersionUID = 1L;

        private final LearningOptions options;

        Fork(LearningOptions options) {
            this.options = options;
        }

        @Override
        public void processElement(Event event, Context context, Collector<Event> out) {
            if (LabelRouter.needsRouting(event, options)) {
                context.output(DETOUR, event);
                return;
            }
            out.collect(event);
            if (LabelRouter.awaitsLabel(event)) {
                context.output(DETOUR, LabelRouter.notice(event));
            }
        }
    }
}
