package io.otol.flink.internal.job;

import io.otol.core.LearnerSpec;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.endpoint.Alertmanager;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.source.LocalInputs;
import io.otol.flink.internal.input.source.Unwrap;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Option;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.LearningGraph;
import io.otol.flink.internal.learn.Placement;
import io.otol.flink.internal.learn.Rescaling;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.migrate.KeySpelling;
import io.otol.flink.internal.output.Summarizer;
import io.otol.flink.internal.output.encode.OutputForm;
import io.otol.flink.internal.output.pager.PageForm;
import io.otol.flink.internal.output.pager.Pager;
import io.otol.flink.internal.output.report.Run;
import io.otol.flink.internal.output.sink.ExportFile;
import io.otol.flink.internal.text.ClassLabels;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Event;
import io.otol.flink.record.Rejection;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** The job that {@code run} describes. Making one checks all that can be checked without starting it. */
public final class LearningJob {

    private final Arguments arguments;
    private final KafkaAccess access;
    private final LearningOptions options;
    private final Inputs.Input events;
    private final Inputs.@Nullable Input labels;
    private final OutputForm form;
    private final List<Alertmanager> alertmanagers;
    private final boolean endless;
    private final String id = UUID.randomUUID().toString();

    /** @throws UsageException for anything that the user can put right */
    public LearningJob(Arguments given, Consumer<String> notes) {
        arguments = TableOutputs.settle(given, notes);
        LearnerSpec spec = Learners.spec(arguments);
        boolean readsKafka = arguments.get(Options.INPUT) instanceof Location.Topic
                || !topics(List.of(Options.LABELS)).isEmpty();
        endless = readsKafka && !arguments.get(Options.BOUNDED);
        Destinations.check(arguments);
        ReportOptions.Digesting digests =
                readsKafka || readsPipe() ? ReportOptions.Digesting.ALSO_BY_CLOCK : ReportOptions.Digesting.BY_COUNT;
        LearningOptions asked = Learners.options(arguments, spec, endless, digests, notes);
        settings(new Configuration());
        access = new KafkaAccess(arguments.find(Options.KAFKA_CONFIG).orElse(null));
        alertmanagers = arguments.find(Options.ALERTMANAGER).orElse(List.of()).stream()
                .map(address -> new Alertmanager(address, access))
                .toList();
        Topics topics = new Topics(access);
        KeySpelling spelling = Resumption.settle(arguments, asked);
        Inputs inputs = new Inputs(arguments, access, spelling, notes);
        ClassLabels classes = Learners.classes(arguments, spec);
        events = inputs.events(
                classes,
                Stream.of(Options.LABELS, Options.WARM_START, Options.FROM_SAVEPOINT, Options.DEFAULT_LABEL)
                        .noneMatch(arguments::has));
        arguments
                .find(Options.EVERY)
                .ifPresent(
                        width -> arguments.needs(
                                Options.EVERY,
                                width.isWholeDays() || !events.schema().has(Schema.Trait.ONLY_DATES),
                                "times of day for buckets under a day, and the input has only dates: name both columns, as in --time date,hour"));
        form = TableOutputs.form(arguments, events.schema(), spec, notes);
        labels = arguments.has(Options.LABELS) ? inputs.labels(classes) : null;

        arguments.needs(
                Options.POOL_TRANSACTIONS,
                !topics(Options.CHANNELS).isEmpty()
                        && arguments.get(Options.DELIVERY).equals("exactly-once"),
                "a topic as an output, and exactly-once delivery");
        options = asked.with(InputOrder.settle(arguments, asked, events, labels, spelling, notes));
        if (arguments.has(Options.DEFAULT_LABEL)
                && labels == null
                && !readsKafka
                && !readsPipe()
                && !events.disorder().hasTimes()) {
            notes.accept(
                    "with --default-label an event is learned only when --label-timeout has passed, which for a file without times is at its end");
        }
        topics(Options.CHANNELS).forEach(topic -> topics.createIfMissing(topic, Optional.empty()));
        if (arguments.get(Options.POOL_TRANSACTIONS)) {
            topics(Options.CHANNELS).forEach(topics::requireProducersVisible);
        }
        spec.notes().forEach(notes);
        Learners.describeWarmStart(options, notes);
        if (arguments.has(Options.FROM_SAVEPOINT)
                && !options.models().warmStart().isEmpty()
                && !arguments.get(Options.FRESH)) {
            notes.accept("the restored models take the place of those in --warm-start");
        }
        if (labels != null && !readsKafka && !options.input().ordersByTime()) {
            notes.accept(
                    "--input and --labels are read side by side at full speed, so what is learned before each prediction is left to chance; --order time replays them as they happened");
        }
    }

    private LearningJob(LearningJob probed, Arguments arguments, Consumer<String> notes) {
        this.arguments = arguments;
        access = probed.access;
        events = probed.events;
        labels = probed.labels;
        form = probed.form;
        alertmanagers = probed.alertmanagers;
        endless = probed.endless;
        options = Learners.options(
                        arguments,
                        Learners.spec(arguments),
                        endless,
                        probed.options.reports().digests(),
                        notes)
                .with(probed.options.input());
        options.spec().notes().forEach(notes);
    }

    /** The job of other arguments that read the same input in the same way, without another look at it. */
    public LearningJob onSameInput(Arguments other, Consumer<String> notes) {
        return new LearningJob(this, other, notes);
    }

    public String name() {
        return "otol " + options.spec().algorithm() + " on " + events.location().name();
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

    /** Whether an input cannot be read a second time. */
    public boolean readsPipe() {
        return Stream.of(Options.INPUT, Options.LABELS)
                .flatMap(option -> arguments.find(option).stream())
                .anyMatch(location -> !(location instanceof Location.Topic) && LocalInputs.isPipe(location));
    }

    public boolean writesStandardOutput() {
        return Options.CHANNELS.stream()
                .anyMatch(option -> arguments.find(option).orElse(null) instanceof Location.Standard);
    }

    /** The message without the secrets of {@code --kafka-config}. */
    public String scrub(String message) {
        return access.scrub(message);
    }

    public Configuration settings(ReadableConfig cluster) {
        boolean writesKafka = !topics(Options.CHANNELS).isEmpty();
        return FlinkSettings.of(
                arguments,
                cluster,
                writesKafka || !topics(List.of(Options.INPUT, Options.LABELS)).isEmpty(),
                writesKafka,
                endless);
    }

    /** For a job that runs in this JVM: its figures so far. Call it once before the job starts. */
    public Supplier<Run> watch() {
        Supplier<Digest> digest = Summarizer.watch(id);
        return () -> new Run(events.location().name(), options.spec(), options.grouping() != null, digest.get());
    }

    public ExportFile.Family family() {
        return Sinks.family(options);
    }

    /** Sixteen random hexadecimal digits. */
    public static String newId() {
        return HexFormat.of().toHexDigits(new SecureRandom().nextLong());
    }

    /**
     * @param onCluster whether the cluster has settings of its own, which may change the parallelism. Otherwise the caller
     *     publishes the {@link ExportFile} once the job has ended well
     * @param jobId gives a {@link #newId} that no running job has, if one is needed for transactions
     */
    public void addTo(StreamExecutionEnvironment env, boolean onCluster, Supplier<String> jobId) {
        // A client may not know the backend that its cluster has.
        if (!onCluster
                || env.getConfiguration()
                        .getOptional(StateBackendOptions.STATE_BACKEND)
                        .isPresent()) {
            Resumption.checkBackend(env.getConfiguration(), Placement.DEFAULT_UID);
        }
        boolean mayBeRescaled = onCluster || Rescaling.isAllowedBy(env.getConfiguration());
        Sources sources = new Sources(arguments, access, group(), options, events.isFedLate());
        SingleOutputStreamOperator<Event> decoded = sources.read(env, events, "events");
        SingleOutputStreamOperator<Event> decodedLabels = labels == null ? null : sources.read(env, labels, "labels");
        LearningGraph learning = LearningGraph.build(
                decoded, decodedLabels, options, new Placement(Placement.DEFAULT_UID, mayBeRescaled, false));

        Sinks sinks = new Sinks(
                arguments,
                access,
                new TransactionNames(
                        group(), jobId, Resumption.stored(arguments).orElse(null)),
                form,
                options,
                onCluster,
                mayBeRescaled);
        DataStream<Rejection> rejected = decoded.getSideOutput(Unwrap.REJECTED).union(learning.rejected());
        DataStream<Digest> counts = decoded.getSideOutput(Unwrap.COUNTS);
        if (decodedLabels != null) {
            counts = counts.union(decodedLabels.getSideOutput(Unwrap.COUNTS));
            rejected = rejected.union(decodedLabels.getSideOutput(Unwrap.REJECTED));
        }
        boolean isLive = endless || readsPipe();
        LearningGraph graph =
                options.alerts() ? learning.watchingRejections(counts, rejected, options, isLive) : learning;
        if (options.pages()) {
            Pager.addTo(graph.stream(Channels.PAGES), alertmanagers, pageForm(), isLive, Placement.DEFAULT_UID);
        }
        DataStream<Digest> digests = graph.stream(Channels.DIGESTS).union(counts);
        // A record that is too large for its topic is rejected too, so the rejections are written last.
        rejected = Channels.ALL.stream()
                .filter(channel -> channel != Channels.REJECTED)
                .flatMap(channel -> sinks.write(graph, channel).stream())
                .reduce(rejected, DataStream::union);
        sinks.write(rejected, Channels.REJECTED);

        Summarizer summarizer = new Summarizer(
                id,
                events.location().name(),
                options.spec(),
                options.structure(),
                arguments.find(Options.SUMMARY).orElse(null),
                arguments.find(Options.REPORT).orElse(null));
        sinks.toFirstSubtask(digests)
                .connect(sinks.toFirstSubtask(rejected))
                .transform("summarize", Types.VOID, summarizer)
                .uid("otol-summary")
                .setParallelism(1);
    }

    /** Jobs that watch other fields or topics for the same keys must not resolve each other's alerts. A file's name may change each night. */
    private PageForm pageForm() {
        String target = events.schema().fields().of(Role.TARGET).isEmpty() ? "events" : arguments.get(Options.TARGET);
        String topic =
                events.location() instanceof Location.Topic ? events.location().name() + " " : "";
        return new PageForm(topic + target, options.bucketSettings(), form.keyFields());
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
