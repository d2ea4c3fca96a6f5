package io.otol.flink.internal.learn;

import static java.util.Objects.requireNonNullElse;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.serial.JavaObjects;
import io.otol.flink.internal.serial.RecordType;
import io.otol.flink.internal.state.Pulse;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.transformations.WithBoundedness;
import org.jspecify.annotations.Nullable;

/**
 * The learning part of a job: {@code [route labels] → [order by time, or add up into buckets] → learn}.
 *
 * @param rejected by any of those steps
 * @param watches beside them: those that raise alerts on the whole input
 * @param buckets null in a job without any
 */
public record LearningGraph(
        SingleOutputStreamOperator<Prediction> learner,
        DataStream<Rejection> rejected,
        List<SingleOutputStreamOperator<?>> watches,
        @Nullable SingleOutputStreamOperator<Event> buckets) {
    /** @param labels a second stream, if labels come apart from the events */
    public static LearningGraph build(
            DataStream<Event> events, @Nullable DataStream<Event> labels, LearningOptions given, Placement placement) {
        if (events.getExecutionEnvironment().getConfiguration().get(ExecutionOptions.RUNTIME_MODE)
                == RuntimeExecutionMode.BATCH) {
            Notices.give(LearnOperator.BATCH_WARNING);
        }
        LearningOptions options = copy(given);
        List<DataStream<Rejection>> rejected = new ArrayList<>();
        DataStream<Event> stream = events;
        if (options.input().waitsForLabels()) {
            LabelRouting routing = LabelRouting.build(events, labels, options, placement);
            rejected.add(routing.rejected());
            stream = routing.routed();
        }
        SingleOutputStreamOperator<Pulse> pulses =
                options.watchesInputForSilence() ? pulses(stream, options, placement) : null;
        Bucketing bucketing = options.input().buckets();
        SingleOutputStreamOperator<Event> buckets =
                bucketing == null ? null : buckets(stream, bucketing, options, placement, rejected);
        stream = buckets == null ? stream : buckets;
        Grouping grouping = options.grouping();
        KeySelector<Event, String> owner = grouping == null ? LearningGraph::keyOf : new GroupSelector(grouping);
        // The buckets of a group's keys come from several subtasks, in no order.
        if (bucketing != null ? grouping != null : options.input().ordersByTime()) {
            SingleOutputStreamOperator<Event> sorted = stream.keyBy(owner, Types.STRING)
                    .transform("order by time", TypeInformation.of(Event.class), new TimeSorter(options))
                    .uid(placement.uid() + "-order");
            rejected.add(sorted.getSideOutput(SideOutputs.REJECTED));
            stream = sorted;
        }
        TypeInformation<Prediction> type = TypeInformation.of(Prediction.class);
        DataStream<Pulse> heard = options.watchesKeysForSilence() ? pulses : null;
        if (forecastsFromOneOrigin(stream, options)) {
            DataStream<Pulse> ends = stream.transform(
                            "find the input's end", new RecordType<>(Pulse.Codec.class), new LastTimesSender())
                    .uid(placement.uid() + "-end")
                    .setParallelism(stream.getParallelism());
            heard = heard == null ? ends : heard.union(ends);
        }
        SingleOutputStreamOperator<Prediction> learner = heard != null
                ? stream.keyBy(owner, Types.STRING)
                        .connect(heard.broadcast())
                        .transform("learn", type, new ListeningLearnOperator(options))
                : (bucketing != null && grouping == null ? stillByKey(stream) : stream.keyBy(owner, Types.STRING))
                        .transform("learn", type, new LearnOperator(options));
        learner.uid(Placement.learnerUid(placement.uid()));
        return new LearningGraph(
                learner,
                rejected.stream().reduce(learner.getSideOutput(SideOutputs.REJECTED), DataStream::union),
                pulses == null ? List.of() : List.of(pulses),
                buckets);
    }

    /**
     * The same with an alert for when many records are rejected.
     *
     * @param counts of the records that were read
     */
    public LearningGraph watchingRejections(
            DataStream<Digest> counts, DataStream<Rejection> all, LearningOptions options, boolean isLive) {
        SingleOutputStreamOperator<Void> watch = counts.global()
                .connect(all.global())
                .transform("watch the rejections", Types.VOID, new RejectionWatch(options.reports(), isLive))
                .uid(Placement.DEFAULT_UID + "-rejections")
                .forceNonParallel();
        return new LearningGraph(
                learner,
                rejected,
                Stream.concat(watches.stream(), Stream.of(watch)).toList(),
                buckets);
    }

    /** Where an empty bucket is a 0, all keys end together anyway. */
    private static boolean forecastsFromOneOrigin(DataStream<Event> events, LearningOptions options) {
        Bucketing buckets = options.input().buckets();
        return options.spec().forecastSteps() > 0 && (buckets == null || !buckets.takesEmptyForZero()) && ends(events);
    }

    /** Whether all of its sources do. */
    public static boolean ends(DataStream<?> events) {
        return events.getTransformation().getTransitivePredecessors().stream()
                .noneMatch(step ->
                        step instanceof WithBoundedness source && source.getBoundedness() != Boundedness.BOUNDED);
    }

    private static SingleOutputStreamOperator<Pulse> pulses(
            DataStream<Event> events, LearningOptions options, Placement placement) {
        TypeInformation<Pulse> type = new RecordType<>(Pulse.Codec.class);
        return events.transform("gather times", type, new PulseSender(options, placement))
                .uid(placement.uid() + "-pulses")
                .setParallelism(events.getParallelism())
                .global()
                .transform("watch the input", type, new InputWatch(options, placement))
                .uid(placement.uid() + "-watch")
                .forceNonParallel();
    }

    private static SingleOutputStreamOperator<Event> buckets(
            DataStream<Event> events,
            Bucketing bucketing,
            LearningOptions options,
            Placement placement,
            List<DataStream<Rejection>> rejected) {
        SingleOutputStreamOperator<Event> tracked = events.transform(
                        "find the input's ends",
                        TypeInformation.of(Event.class),
                        new ExtentTracker(bucketing, options.spec()))
                .uid(placement.uid() + "-extent")
                .setParallelism(events.getParallelism());
        SingleOutputStreamOperator<Event> buckets = byKey(tracked)
                .connect(tracked.getSideOutput(ExtentTracker.EXTENTS).broadcast())
                .transform("buckets", TypeInformation.of(Event.class), new BucketOperator(bucketing, options))
                .uid(placement.uid() + "-buckets");
        rejected.add(tracked.getSideOutput(SideOutputs.REJECTED));
        rejected.add(buckets.getSideOutput(SideOutputs.REJECTED));
        return buckets;
    }

    /** Spares a second shuffle. That is safe only in one chain, whose operators are always rescaled together. */
    private static KeyedStream<Event, String> stillByKey(DataStream<Event> events) {
        return events.getExecutionEnvironment().isChainingEnabled()
                ? DataStreamUtils.reinterpretAsKeyedStream(events, LearningGraph::keyOf, Types.STRING)
                : byKey(events);
    }

    @SuppressWarnings("unchecked") // Each of the two channels has its stream's type.
    public <T> DataStream<T> stream(Channel<T> channel) {
        if (channel == Channels.PREDICTIONS) {
            return (DataStream<T>) learner;
        }
        if (channel == Channels.REJECTED) {
            return (DataStream<T>) rejected;
        }
        DataStream<T> own = learner.getSideOutput(SideOutputs.of(channel));
        if (buckets != null && channel == Channels.DIGESTS) {
            own = own.union(buckets.getSideOutput(SideOutputs.of(channel)));
        }
        if (channel == Channels.ALERTS || channel == Channels.PAGES || channel == Channels.DIGESTS) {
            for (SingleOutputStreamOperator<?> watch : watches) {
                own = own.union(watch.getSideOutput(SideOutputs.of(channel)));
            }
        }
        return own;
    }

    /** A spec may have parts of the user's own, which could still change, or not be serializable. */
    private static LearningOptions copy(LearningOptions options) {
        try {
            return JavaObjects.read(
                    JavaObjects.write(options),
                    LearningOptions.class,
                    Thread.currentThread().getContextClassLoader());
        } catch (IOException | ClassNotFoundException e) {
            throw new IllegalArgumentException("a part of the learner's spec cannot be serialized: " + e, e);
        }
    }

    private static KeyedStream<Event, String> byKey(DataStream<Event> events) {
        return events.keyBy(LearningGraph::keyOf, Types.STRING);
    }

    private static String keyOf(Event event) {
        return requireNonNullElse(event.key(), Event.NO_KEY);
    }
}
