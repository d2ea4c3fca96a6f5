package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.probe.Disorder;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The order in which a job learns, where no option says. A file is learned by its times, so that no prediction knows a later label. */
final class InputOrder {
    private InputOrder() {}

    static InputOptions.Order of(
            Arguments arguments,
            LearningOptions asked,
            Inputs.Input events,
            Inputs.@Nullable Input labels,
            Consumer<String> notes) {
        if (asked.input().ordersByTime() || arguments.has(Options.EVERY)) {
            return asked.input().order();
        }
        boolean readsTopic = Stream.concat(Stream.of(events), Stream.ofNullable(labels))
                .anyMatch(input -> input.location() instanceof Location.Topic);
        InputOptions.Order arrival = byArrival(arguments, readsTopic, labels != null);
        if (arguments.has(Options.ORDER) || events.location() instanceof Location.Topic) {
            return arrival;
        }
        Disorder disorder = events.disorder();
        boolean isNewestFirst = events.schema().has(Schema.Trait.NEWEST_FIRST);
        boolean isUnordered = disorder.canBeSorted()
                && (disorder.withinKeys() || (asked.grouping() != null && disorder.acrossKeys()));
        boolean merges = labels != null && !readsTopic && disorder.hasTimes() && disorder.canBeSorted();
        // Stored state cannot change its order.
        if (!Resumption.ordersByTime(arguments).orElse(isNewestFirst || isUnordered || merges)) {
            return arrival;
        }
        if (isNewestFirst || isUnordered) {
            notes.accept(events.location().name()
                    + (isNewestFirst ? " has its newest rows first" : " is not in the order of its times")
                    + ", and is learned oldest first; --order arrival keeps its order");
        }
        return isNewestFirst ? InputOptions.Order.TIME_THEN_REST_REVERSED : InputOptions.Order.TIME_THEN_REST;
    }

    /** The order of arrival, with the time that its label timeouts count in. */
    private static InputOptions.Order byArrival(Arguments arguments, boolean readsTopic, boolean labelsComeApart) {
        boolean setsTimeout = Learners.setsTimeout(arguments);
        if (readsTopic) {
            return labelsComeApart || setsTimeout
                    ? InputOptions.Order.ARRIVAL_WITH_STREAM_TIMEOUTS
                    : InputOptions.Order.ARRIVAL;
        }
        return !labelsComeApart && (setsTimeout || Learners.waitsToTheEnd(arguments))
                ? InputOptions.Order.ARRIVAL_WITH_EVENT_TIMEOUTS
                : InputOptions.Order.ARRIVAL;
    }
}
