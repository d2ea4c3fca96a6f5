package io.otol.flink.internal.operator;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.digest.Digest;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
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

/** The learning part of a job: {@code [route labels] → [order by time] → learn}. */
public record LearningGraph(
        DataStream<Prediction> predictions,
        DataStream<KeyMetrics> metrics,
        DataStream<ModelExport> models,
        DataStream<Rejection> rejected,
        DataStream<Digest> digests) {
    private static final TypeInformation<Event> EVENT = TypeInformation.of(Event.class);

    /** @param labels a second stream, if labels come apart from the events */
    public static LearningGraph build(
            DataStream<Event> events, @Nullable DataStream<Event> labels, LearningOptions given) {
        given.checkWarmStart();
        LearningOptions options = given.copy();
        List<DataStream<Rejection>> rejected = new ArrayList<>();
        DataStream<Event> stream = events;
        if (options.waitsForLabels) {
            stream = labels == null && isSingle(events)
                    ? routeInline(stream, options, rejected)
                    : routeByDetour(labels == null ? List.of(events) : List.of(events, labels), options, rejected);
        }
        if (options.ordersByTime) {
            SingleOutputStreamOperator<Event> sorted = byKey(stream)
                    .transform("order by time", EVENT, new TimeSorter(options.idleFlush, options.stateTtl))
                    .uid(options.uid + "-order");
            rejected.add(sorted.getSideOutput(Outputs.REJECTED));
            stream = sorted;
        }
        SingleOutputStreamOperator<Prediction> learned = byKey(stream)
                .transform("learn", TypeInformation.of(Prediction.class), new LearnOperator(options))
                .uid(LearningOptions.learnerUid(options.uid));
        return new LearningGraph(
                learned,
                learned.getSideOutput(Outputs.METRICS),
                learned.getSideOutput(Outputs.MODELS),
                rejected.stream().reduce(learned.getSideOutput(Outputs.REJECTED), LearningGraph::both),
                learned.getSideOutput(Outputs.DIGESTS));
    }

    @SuppressWarnings("unchecked")
    public static <T> DataStream<T> both(DataStream<T> first, DataStream<T> second) {
        return first.union(second);
    }

    private static boolean isSingle(DataStream<Event> events) {
        return events.getParallelism() == 1 && events.getTransformation() instanceof PhysicalTransformation;
    }

    /** One subtask has every id, so no shuffle is needed and labels keep their place among the events. */
    private static DataStream<Event> routeInline(
            DataStream<Event> events, LearningOptions options, List<DataStream<Rejection>> rejected) {
        return route(
                        DataStreamUtils.reinterpretAsKeyedStream(events, LearningGraph::idOf, Types.STRING),
                        options,
                        true,
                        rejected)
                .setParallelism(1);
    }

    /** A shuffle by id would break each key's order, so events go straight on and only send a notice. */
    private static DataStream<Event> routeByDetour(
            List<DataStream<Event>> inputs, LearningOptions options, List<DataStream<Rejection>> rejected) {
        OutputTag<Event> detour = new OutputTag<>("detour", EVENT);
        List<SingleOutputStreamOperator<Event>> forks = inputs.stream()
                .map(input -> beside(input, new Fork(options.forRouting(), detour), "fork by id"))
                .toList();
        DataStream<Event> lost = forks.stream()
                .<DataStream<Event>>map(fork -> fork.getSideOutput(detour))
                .reduce(LearningGraph::both)
                .orElseThrow();
        DataStream<Event> all = route(lost.keyBy(LearningGraph::idOf, Types.STRING), options, false, rejected);
        for (DataStream<Event> fork : forks) {
            all = both(all, fork);
        }
        return all;
    }

    private static SingleOutputStreamOperator<Event> route(
            KeyedStream<Event, String> byId,
            LearningOptions options,
            boolean inline,
            List<DataStream<Rejection>> rejected) {
        SingleOutputStreamOperator<Event> routed = byId.process(new LabelRouter(options.forRouting(), inline), EVENT)
                .name("find keys of labels")
                .uid(options.uid + "-route");
        rejected.add(routed.getSideOutput(Outputs.REJECTED));
        return routed;
    }

    /** At its input's parallelism, since a rebalance would break each key's order. */
    private static SingleOutputStreamOperator<Event> beside(
            DataStream<Event> input, ProcessFunction<Event, Event> function, String name) {
        return input.process(function, EVENT).name(name).setParallelism(input.getParallelism());
    }

    private static KeyedStream<Event, String> byKey(DataStream<Event> events) {
        return events.keyBy(event -> requireNonNullElse(event.key(), Event.NO_KEY), Types.STRING);
    }

    private static String idOf(Event event) {
        return requireNonNullElse(event.id(), "");
    }

    private static final class Fork extends ProcessFunction<Event, Event> {
        private static final long serialVersionUID = 1L;

        private final LearningOptions options;
        private final OutputTag<Event> detour;

        Fork(LearningOptions options, OutputTag<Event> detour) {
            this.options = options;
            this.detour = detour;
        }

        @Override
        public void processElement(Event event, Context context, Collector<Event> out) {
            if (LabelRouter.needsRouting(event, options)) {
                context.output(detour, event);
                return;
            }
            out.collect(event);
            if (LabelRouter.awaitsLabel(event)) {
                context.output(detour, LabelRouter.notice(event));
            }
        }
    }
}
