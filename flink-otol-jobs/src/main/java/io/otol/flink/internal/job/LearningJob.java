package io.otol.flink.internal.job;

import static java.util.Objects.requireNonNullElse;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.connector.EventTime;
import io.otol.flink.internal.connector.FileRecordSource;
import io.otol.flink.internal.connector.KafkaAccess;
import io.otol.flink.internal.connector.KafkaConnectors;
import io.otol.flink.internal.connector.LineSink;
import io.otol.flink.internal.connector.LocalInputs;
import io.otol.flink.internal.connector.Location;
import io.otol.flink.internal.connector.Topics;
import io.otol.flink.internal.decode.Decoded;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.encode.JsonLine;
import io.otol.flink.internal.encode.ModelJson;
import io.otol.flink.internal.encode.OutputFields;
import io.otol.flink.internal.operator.LearningGraph;
import io.otol.flink.internal.operator.LearningOptions;
import io.otol.flink.internal.option.Arguments;
import io.otol.flink.internal.option.Option;
import io.otol.flink.internal.option.Options;
import io.otol.flink.internal.report.Run;
import io.otol.flink.internal.text.Classes;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyMetrics;
import io.otol.flink.record.ModelExport;
import io.otol.flink.record.Prediction;
import io.otol.flink.record.Rejection;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** The job that {@code run} describes. Making one checks all that can be checked without starting it. */
public final class LearningJob {
    private static final Duration MAX_DELAY = Duration.ofSeconds(5);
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
        options = Learners.options(arguments, spec, endless);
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

    public void addTo(StreamExecutionEnvironment env) {
        SingleOutputStreamOperator<Event> decoded = read(env, events, "events");
        SingleOutputStreamOperator<Event> decodedLabels = labels == null ? null : read(env, labels, "labels");
        LearningGraph graph = LearningGraph.build(decoded, decodedLabels, options);
        DataStream<Rejection> rejected = LearningGraph.both(decoded.getSideOutput(Unwrap.REJECTED), graph.rejected());
        if (decodedLabels != null) {
            rejected = LearningGraph.both(rejected, decodedLabels.getSideOutput(Unwrap.REJECTED));
        }
        write(graph.predictions(), Options.PREDICTIONS, Prediction::key, OutputFields::prediction);
        write(graph.metrics(), Options.METRICS, KeyMetrics::key, OutputFields::metrics);
        write(graph.models(), Options.MODELS, ModelExport::key, ModelJson::write);
        write(
                rejected,
                Options.REJECTED,
                rejection -> requireNonNullElse(rejection.key(), Event.NO_KEY),
                topics(List.of(Options.REJECTED)).isEmpty()
                        ? OutputFields::rejection
                        : OutputFields::rejectionAsMessage);
        Summarizer summarizer = new Summarizer(
                id,
                events.location().name(),
                options.spec,
                options.structure(),
                arguments.find(Options.SUMMARY).orElse(null),
                arguments.find(Options.REPORT).orElse(null));
        graph.digests()
                .connect(rejected)
                .transform("summarize", Types.VOID, summarizer)
                .uid("otol-summary")
                .setParallelism(1);
    }

    private SingleOutputStreamOperator<Event> read(StreamExecutionEnvironment env, Inputs.Input input, String name) {
        SingleOutputStreamOperator<Decoded> source;
        if (input.location() instanceof Location.Topic topic) {
            Source<Decoded, ?, ?> kafka = KafkaConnectors.source(
                    topic, input.schema(), access, group(), arguments.get(Options.START), !endless);
            // A restored source would go on with its old topic's partitions, so the topic is in the uid.
            source = env.fromSource(kafka, watermarks(false), name, TypeInformation.of(Decoded.class))
                    .uid("otol-" + name + "-kafka-" + topic.name());
        } else {
            source = env.fromSource(
                            new FileRecordSource(input.location(), input.schema()),
                            watermarks(true),
                            name,
                            TypeInformation.of(Decoded.class))
                    .uid("otol-" + name + "-file")
                    .setParallelism(1);
        }
        return source.process(new Unwrap()).name("decoded " + name).setParallelism(source.getParallelism());
    }

    /** Without watermarks, input that has an end is ordered as a whole. */
    private WatermarkStrategy<Decoded> watermarks(boolean isFile) {
        if (!options.ordersByTime || !(endless || arguments.has(Options.MAX_DELAY))) {
            return WatermarkStrategy.noWatermarks();
        }
        return new EventTime(
                arguments.find(Options.MAX_DELAY).orElse(MAX_DELAY),
                endless ? arguments.get(Options.IDLE_TIMEOUT) : Duration.ZERO,
                isFile && !endless);
    }

    private <T> void write(
            DataStream<T> stream, Option<Location> option, KeySelector<T, String> key, JsonLine.Fields<T> fields) {
        arguments
                .find(option)
                .filter(location -> !location.name().equals("/dev/null"))
                .ifPresent(location -> {
                    if (location instanceof Location.Topic topic) {
                        DeliveryGuarantee delivery =
                                arguments.get(Options.DELIVERY).equals("exactly-once")
                                        ? DeliveryGuarantee.EXACTLY_ONCE
                                        : DeliveryGuarantee.AT_LEAST_ONCE;
                        stream.sinkTo(KafkaConnectors.sink(
                                        topic,
                                        access,
                                        delivery,
                                        group() + "-" + option.name() + "-" + topic.name(),
                                        key,
                                        fields))
                                .name(option.name())
                                .uid("otol-" + option.name() + "-kafka");
                    } else {
                        stream.sinkTo(new LineSink<>(location, fields))
                                .name(option.name())
                                .uid("otol-" + option.name() + "-lines")
                                .setParallelism(1);
                    }
                });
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
