package io.otol.flink.internal.job;

import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.probe.Disorder;
import io.otol.flink.internal.input.source.EventTime;
import io.otol.flink.internal.input.source.FileRecordSource;
import io.otol.flink.internal.input.source.LocalInputs;
import io.otol.flink.internal.input.source.TopicSource;
import io.otol.flink.internal.input.source.Unwrap;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.record.Event;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Adds the job's inputs to its graph.
 *
 * @param isFedLate whether the events were sent long after their own times
 */
record Sources(Arguments arguments, KafkaAccess access, String group, LearningOptions options, boolean isFedLate) {
    private static final Duration MAX_DELAY = Duration.ofSeconds(5);

    static Duration maxDelay(Arguments arguments) {
        return arguments.find(Options.MAX_DELAY).orElse(MAX_DELAY);
    }

    /** A restored source would go on with its old topic's partitions, so the topic is in the uid. */
    static String uid(String name, Location location) {
        return "otol-" + name + (location instanceof Location.Topic ? "-kafka-" + location.name() : "-file");
    }

    /** Whether the job goes on from its own {@code --checkpoint-dir}, which it does without being asked. */
    private boolean resumesOwnState() {
        if (!arguments.has(Options.CHECKPOINT_DIR) || !arguments.has(Options.FROM_SAVEPOINT)) {
            return false;
        }
        try {
            return arguments
                    .get(Options.FROM_SAVEPOINT)
                    .startsWith(ReadFiles.file(Location.withoutScheme(arguments.get(Options.CHECKPOINT_DIR)))
                            .real());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Its events; what cannot be decoded is in {@link Unwrap#REJECTED}. */
    SingleOutputStreamOperator<Event> read(StreamExecutionEnvironment env, Inputs.Input input, String name) {
        boolean acceptsLoss = arguments.get(Options.ACCEPT_LOSS);
        boolean isFile = !(input.location() instanceof Location.Topic);
        WatermarkStrategy<Decoded> watermarks = watermarks(input, name.equals("labels"));
        Source<Decoded, ?, ?> reader = input.location() instanceof Location.Topic topic
                ? new TopicSource(
                        topic,
                        input.schema(),
                        fetching(),
                        group,
                        arguments.get(Options.START),
                        !options.input().endless(),
                        watermarks instanceof EventTime time
                                && !time.idleAfter().isZero(),
                        acceptsLoss)
                : new FileRecordSource(input.location(), input.schema(), acceptsLoss, resumesOwnState());
        SingleOutputStreamOperator<Decoded> source = env.fromSource(
                        reader, watermarks, name, TypeInformation.of(Decoded.class))
                .uid(uid(name, input.location()));
        if (isFile) {
            source.setParallelism(1);
        }
        // One of two inputs may have ended in a savepoint. Flink refuses to chain it to an operator that the savepoint
        // does not know, and format 1 knows this one by another id.
        boolean endsAlone = arguments.has(Options.LABELS) && reader.getBoundedness() == Boundedness.BOUNDED;
        SingleOutputStreamOperator<Event> events = (endsAlone && isFile ? source.global() : source)
                .transform("decoded " + name, TypeInformation.of(Event.class), new Unwrap())
                .uid("otol-" + name + "-decoded")
                .setParallelism(source.getParallelism());
        return endsAlone ? events.startNewChain() : events;
    }

    /** A reader that keeps up would fetch each few messages by themselves, and spend the time that it has to spare on that. */
    private KafkaAccess fetching() {
        return access.withDefaults(Map.of(
                "fetch.min.bytes",
                "262144",
                "fetch.max.wait.ms",
                arguments.get(Options.DELIVERY).equals("at-least-once") ? "5" : "100"));
    }

    /** Without watermarks, input that has an end is ordered as a whole. */
    private WatermarkStrategy<Decoded> watermarks(Inputs.Input input, boolean hasOnlyLabels) {
        Location location = input.location();
        long lateness = input.disorder().lateness();
        if (options.input().order() == InputOptions.Order.TIME_THEN_REST
                && lateness != Disorder.UNKNOWN
                && !arguments.has(Options.LABELS)) {
            // No row is late then, and only so much of the file is held.
            return new EventTime(
                    Duration.ofMillis(lateness), false, Duration.ZERO, 1, EventTime.Basis.OWN_TIME, event -> false);
        }
        boolean isFile = !(location instanceof Location.Topic);
        // No row of a file is late for its bucket.
        boolean goesByTime = options.input().buckets() != null
                ? !isFile || LocalInputs.isPipe(location)
                : options.input().ordersByTime() || options.watchesKeysForSilence() || options.pages();
        boolean timesOut = options.input().expiresBy(InputOptions.Timeouts.STREAM);
        if (!timesOut && (!goesByTime || !(options.input().endless() || arguments.has(Options.MAX_DELAY)))) {
            return WatermarkStrategy.noWatermarks();
        }
        // The usual timeout of a day is too long for a wrong clock to matter, so it makes do with the time that
        // silences need.
        boolean servesTimeouts =
                timesOut && (!goesByTime || Learners.setsTimeout(arguments) || arguments.has(Options.LABELS));
        EventTime.Basis usual =
                options.input().buckets() == null && !options.input().ordersByTime()
                        ? EventTime.Basis.OR_MESSAGE_TIME
                        : EventTime.Basis.OWN_TIME;
        return new EventTime(
                maxDelay(arguments),
                !isFile && !servesTimeouts && options.input().waitsForLaggards(),
                options.input().endless() ? arguments.get(Options.IDLE_TIMEOUT) : Duration.ZERO,
                timesOut
                        ? options.labels().grainMillis()
                        : isFile && !options.input().endless() ? 1 : 0,
                !servesTimeouts
                        ? usual
                        : hasOnlyLabels && !isFedLate
                                ? EventTime.Basis.NEVER_AHEAD_WITH_LABELS
                                : EventTime.Basis.NEVER_AHEAD,
                options.input().endless() ? options.forRouting()::isPlan : event -> false);
    }
}
