package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.probe.Disorder;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.migrate.KeySpelling;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The order in which a job learns, where no option says. A file is learned by its times, so that no prediction knows a later label. */
final class InputOrder {
    private InputOrder() {}

    /** What was asked for, completed by what the inputs have shown. */
    static InputOptions settle(
            Arguments arguments,
            LearningOptions asked,
            Inputs.Input events,
            Inputs.@Nullable Input labels,
            KeySpelling spelling,
            Consumer<String> notes) {
        long topics = Stream.concat(Stream.of(events), Stream.ofNullable(labels))
                .filter(input -> input.location() instanceof Location.Topic)
                .count();
        InputOptions input = asked.input();
        InputOptions.Order order = order(arguments, asked, events, labels, topics > 0, notes);
        // Beside an endless topic, a file's end must not pass for the end of time, and the merge sees to that too.
        boolean merges = labels != null
                && topics > 0
                && (order == InputOptions.Order.ARRIVAL || (input.endless() && topics == 1));
        return new InputOptions(
                events.schema().has(Schema.Trait.TAKES_LATE_LABELS),
                order,
                timeouts(arguments, topics > 0, labels != null),
                input.idleFlush(),
                merges ? Sources.maxDelay(arguments) : null,
                input.waitsForLaggards(),
                input.endless(),
                spelling,
                input.buckets());
    }

    private static InputOptions.Order order(
            Arguments arguments,
            LearningOptions asked,
            Inputs.Input events,
            Inputs.@Nullable Input labels,
            boolean readsTopic,
            Consumer<String> notes) {
        if (asked.input().ordersByTime() || arguments.has(Options.EVERY)) {
            return asked.input().order();
        }
        if (arguments.has(Options.ORDER) || events.location() instanceof Location.Topic) {
            return InputOptions.Order.ARRIVAL;
        }
        Disorder disorder = events.disorder();
        if (disorder.byClass()
                && labels == null
                && !Learners.setsTimeout(arguments)
                && Resumption.ordersByTime(arguments).orElse(true)) {
            notes.accept(events.location().name()
                    + " is sorted by its class, and is learned in a shuffle; --order arrival keeps its order");
            return InputOptions.Order.SHUFFLED;
        }
        boolean isNewestFirst = events.schema().has(Schema.Trait.NEWEST_FIRST);
        boolean isUnordered = disorder.canBeSorted()
                && (disorder.withinKeys() || (asked.grouping() != null && disorder.acrossKeys()));
        boolean merges = labels != null && !readsTopic && disorder.hasTimes() && disorder.canBeSorted();
        // Stored state cannot change its order.
        if (!Resumption.ordersByTime(arguments).orElse(isNewestFirst || isUnordered || merges)) {
            return InputOptions.Order.ARRIVAL;
        }
        if (isNewestFirst || isUnordered) {
            notes.accept(events.location().name()
                    + (isNewestFirst ? " has its newest rows first" : " is not in the order of its times")
                    + ", and is learned oldest first; --order arrival keeps its order");
        }
        return isNewestFirst ? InputOptions.Order.TIME_THEN_REST_REVERSED : InputOptions.Order.TIME_THEN_REST;
    }

    private static InputOptions.Timeouts timeouts(Arguments arguments, boolean readsTopic, boolean labelsComeApart) {
        if (readsTopic) {
            return InputOptions.Timeouts.STREAM;
        }
        return !labelsComeApart && (Learners.setsTimeout(arguments) || Learners.waitsToTheEnd(arguments))
                ? InputOptions.Timeouts.ROWS
                : InputOptions.Timeouts.CLOCK;
    }
}
