package io.otol.flink.internal.job;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.connector.KafkaAccess;
import io.otol.flink.internal.connector.LocalInputs;
import io.otol.flink.internal.connector.Location;
import io.otol.flink.internal.connector.Topics;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.encode.Output;
import io.otol.flink.internal.operator.LearningGraph;
import io.otol.flink.internal.operator.LearningOptions;
import io.otol.flink.internal.operator.Rescaling;
import io.otol.flink.internal.operator.Unions;
import io.otol.flink.internal.option.Arguments;
import io.otol.flink.internal.option.Option;
import io.otol.flink.internal.option.Options;
import io.otol.flink.internal.report.Run;
import io.otol.flink.internal.text.Classes;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** The job that {@code run} describes. Making one checks all that can be checked without starting it. */
public final class LearningJob {

    private static final List<Option<Location>> STREAMS =
            List.of(Options.PREDICTIONS, Options.METRICS, Options.REJECTED, Options.MODELS);

    private final Arguments arguments;
    private final KafkaAccess access;
    private final LearningOptions options;
    private final Inputs.Input events;
    private final Inputs.@Nullable Input labels;
    private final boolean endless;
    private final String id = UUID.randomUUID().toString();

    /** @throws UsageException for anything that the user can put right */
    public LearningJob(Arguments arguments, Consumer<String> notes) {
        this.arguments = arguments;
        LearnerSpec spec = Learners.spec(arguments);
        boolean readsKafka = arguments.get(Options.INPUT) instanceof Location.Topic
                || !topics(List.of(Options.LABELS)).isEmpty();
        endless = readsKafka && !arguments.get(Options.BOUNDED);
        Destinations.check(arguments);
        options = Learners.options(arguments, spec, endless, notes);
        settings(new Configuration());
        access = new KafkaAccess(arguments.find(Options.KAFKA_CONFIG).orElse(null));
        Topics topics = new Topics(access);
        Inputs inputs = new Inputs(arguments, topics, notes);
        Classes classes = Learners.classes(arguments, spec);
        events = inputs.events(
                classes,
                Stream.of(Options.LABELS, Options.WARM_START, Options.FROM_SAVEPOINT, Options.DEFAULT_LABEL)
                        .noneMatch(arguments::has));
        labels = arguments.has(Options.LABELS) ? inputs.labels(classes) : null;
        if (endless && arguments.has(Options.FROM_SAVEPOINT)) {
            Map.of("events", Options.INPUT, "labels", Options.LABELS)
                    .forEach((name, option) -> topics(List.of(option))
                            .forEach(topic -> EndedInputs.check(
                                    arguments.all(Options.FROM_SAVEPOINT).get(0), name, topic)));
        }
        arguments.needs(
                Options.POOL_TRANSACTIONS,
                !topics(STREAMS).isEmpty() && arguments.get(Options.DELIVERY).equals("exactly-once"),
                "a topic as an output, and exactly-once delivery");
        options.waitsForLabels = events.schema().takesLateLabels;
        options.live = readsKafka || readsPipe();
        topics(STREAMS).forEach(topic -> topics.createIfMissing(topic, Optional.empty()));
        spec.notes().forEach(notes);
        Learners.describeWarmStart(options, notes);
        if (labels != null && !endless && !options.ordersByTime) {
            notes.accept(
                    "--input and --labels are read side by side at full speed, so what is learned before each prediction is left to chance; --order time replays them as they happened");
        }
    }

    public String name() {
        return "otol " + options.spec.algorithm() + " on " + events.location().name();
    }

    /** How each input is read, in words. */
    public List<String> readings() {
        return Stream.concat(Stream.of(events), Stream.ofNullable(labels))
                .map(Inputs.Input::reading)
                .toList();
    }

    public boolean isEndless() {
        return endless;
    }

    public boolean readsPipe() {
        return Stream.of(Options.INPUT, Options.LABELS)
                .flatMap(option -> arguments.find(option).stream())
                .anyMatch(location -> !(location instanceof Location.Topic) && LocalInputs.isPipe(location));
    }

    public boolean writesStandardOutput() {
        return STREAMS.stream().anyMatch(option -> arguments.find(option).orElse(null) instanceof Location.Standard);
    }

    public String scrub(String message) {
        return access.scrub(message);
    }

    public Configuration settings(ReadableConfig cluster) {
        boolean writesKafka = !topics(STREAMS).isEmpty();
        return FlinkSettings.of(
                arguments,
                cluster,
                writesKafka || !topics(List.of(Options.INPUT, Options.LABELS)).isEmpty(),
                writesKafka);
    }

    /** For a job that runs in this JVM: its figures so far. Call it once before the job starts. */
    public Supplier<Run> watch() {
        Supplier<Digest> digest = Summarizer.watch(id);
        return () -> new Run(events.location().name(), options.spec, digest.get());
    }

    /** @param onCluster whether the cluster has settings of its own, which may change the parallelism */
    public void addTo(StreamExecutionEnvironment env, boolean onCluster) {
        options.mayBeRescaled = onCluster || Rescaling.isAllowedBy(env.getConfiguration());
        Sources sources = new Sources(arguments, access, group(), options);
        SingleOutputStreamOperator<Event> decoded = sources.read(env, events, "events");
        SingleOutputStreamOperator<Event> decodedLabels = labels == null ? null : sources.read(env, labels, "labels");
        LearningGraph graph = LearningGraph.build(decoded, decodedLabels, options);

        Sinks sinks = new Sinks(arguments, access, group(), options.mayBeRescaled);
        DataStream<Rejection> rejected = Stream.of(
                        Optional.of(graph.rejected()),
                        Optional.ofNullable(decodedLabels)
                                .<DataStream<Rejection>>map(stream -> stream.getSideOutput(Unwrap.REJECTED)),
                        sinks.write(graph.predictions(), Options.PREDICTIONS, Output.PREDICTIONS),
                        sinks.write(graph.metrics(), Options.METRICS, Output.METRICS),
                        sinks.write(graph.models(), Options.MODELS, Output.MODELS))
                .flatMap(Optional::stream)
                .reduce(decoded.getSideOutput(Unwrap.REJECTED), Unions::of);
        sinks.write(
                rejected,
                Options.REJECTED,
                topics(List.of(Options.REJECTED)).isEmpty() ? Output.REJECTED : Output.REJECTED_MESSAGES);

        Summarizer summarizer = new Summarizer(
                id,
                events.location().name(),
                options.spec,
                options.structure(),
                arguments.find(Options.SUMMARY).orElse(null),
                arguments.find(Options.REPORT).orElse(null));
        sinks.toFirstSubtask(graph.digests())
                .connect(sinks.toFirstSubtask(rejected))
                .transform("summarize", Types.VOID, summarizer)
                .uid("otol-summary")
                .setParallelism(1);
    }

    private String group() {
        return arguments
                .find(Options.GROUP)
                .or(() -> access.property("group.id"))
                .orElse("otol-" + events.location().name().replaceAll(".*/|[^\\w.-]", ""));
    }

    private List<Location.Topic> topics(List<Option<Location>> among) {
        return among.stream()
                .flatMap(option -> arguments.find(option).stream())
                .filter(Location.Topic.class::isInstance)
                .map(Location.Topic.class::cast)
                .toList();
    }
}
