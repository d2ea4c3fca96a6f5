package io.otol.flink;

import static java.util.Objects.requireNonNull;

import io.otol.core.Alert;
import io.otol.core.GlobalModel;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.Outlook;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.Alertmanager;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.learn.LearningGraph;
import io.otol.flink.internal.learn.Placement;
import io.otol.flink.internal.learn.options.BucketWidth;
import io.otol.flink.internal.learn.options.Bucketing;
import io.otol.flink.internal.learn.options.Grouping;
import io.otol.flink.internal.learn.options.InputOptions;
import io.otol.flink.internal.learn.options.LabelOptions;
import io.otol.flink.internal.learn.options.LearningOptions;
import io.otol.flink.internal.learn.options.ModelOptions;
import io.otol.flink.internal.learn.options.ReportOptions;
import io.otol.flink.internal.output.encode.KeyFields;
import io.otol.flink.internal.output.pager.PageForm;
import io.otol.flink.internal.output.pager.Pager;
import io.otol.flink.internal.state.ClassNames;
import io.otol.flink.record.Aggregate;
import io.otol.flink.record.Event;
import io.otol.flink.record.ModelExport;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.function.SerializableFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns a stream of events into predictions, with one model per key in checkpointed state.
 *
 * <pre>{@code
 * LearningStreams learning = OnlineLearning.with(LearnerSpec.builder().build())
 *         .metricsEvery(1000)
 *         .learn(sales.map(sale -> Event.labelled(sale.store(), Features.of(sale.price()), sale.units())));
 * learning.predictions().print();
 * learning.metrics().print();
 * }</pre>
 *
 * <p>Run the job in streaming mode, also on bounded input: batch mode does not keep a key's order.
 */
public final class OnlineLearning {
    private LearnerSpec spec;
    private final Map<Channel<?>, Long> periods = new HashMap<>(Map.of(Channels.METRICS, 100L, Channels.MODELS, 0L));
    private String uid = Placement.DEFAULT_UID;

    private boolean waitsForLabels;
    private InputOptions.Order order = InputOptions.Order.ARRIVAL;
    private Duration idleFlush = Duration.ZERO;

    private Duration labelTimeout = LabelOptions.USUAL_TIMEOUT;
    private Duration labelDelay = Duration.ZERO;
    private long maxPending = LabelOptions.MOST_PENDING;
    private double defaultLabel = Double.NaN;
    private @Nullable String defaultClass;
    private ClassNames classNames = ClassNames.UNKNOWN;

    private List<ModelExport> warmStart = List.of();
    private @Nullable ModelExport prior;
    private Duration stateTtl = Duration.ZERO;
    private boolean startsAfresh;

    private @Nullable Bucketing buckets;
    private @Nullable Grouping grouping;
    private String alertName = "";
    private List<Alertmanager> alertmanagers = List.of();

    private OnlineLearning(LearnerSpec spec) {
        this.spec = requireNonNull(spec, "spec");
        if (spec.forecastSteps() > 0) {
            forecast(spec.forecastSteps(), 0);
        }
        if (!spec.alertsOn().isEmpty()) {
            periods.put(Channels.ALERTS, 0L);
        }
    }

    /** Starts to describe a job in which each key learns by this spec. */
    public static OnlineLearning with(LearnerSpec spec) {
        return new OnlineLearning(spec);
    }

    /** The prefix of the operators' uids; {@code otol} by default. Each learner in one job needs its own. */
    public OnlineLearning uid(String prefix) {
        uid = requireNonNull(prefix, "prefix");
        return this;
    }

    /** Emits a key's metrics every so many learned events (100 by default, 0 for never), on drift, and at the end. */
    public OnlineLearning metricsEvery(long events) {
        periods.put(Channels.METRICS, atLeast(0, events, "metricsEvery"));
        return this;
    }

    /** Emits a key's model every so many learned events, and not only at the end. */
    public OnlineLearning modelsEvery(long events) {
        periods.put(Channels.MODELS, atLeast(0, events, "modelsEvery"));
        return this;
    }

    /**
     * Emits each key's next steps to {@link LearningStreams#forecasts()}, when the input ends or the key expires. Its events
     * need times. One without a label and with a later time is a {@link Model#plan plan}, and
     * {@link io.otol.core.Metrics#forecast()} says how such forecasts have done.
     *
     * @param steps at most {@link Outlook#MOST_STEPS}
     * @param every also after every so many learned events of the key; 0 for never
     */
    public OnlineLearning forecast(int steps, long every) {
        if (steps > Outlook.MOST_STEPS) {
            throw new IllegalArgumentException("a forecast has at most " + Outlook.MOST_STEPS + " steps, not " + steps);
        }
        if (spec.task() == Task.MULTICLASS) {
            throw new IllegalArgumentException("a forecast needs a number or two classes as the target");
        }
        spec = spec.toBuilder().forecast((int) atLeast(1, steps, "steps")).build();
        periods.put(Channels.FORECASTS, atLeast(0, every, "every"));
        return this;
    }

    /**
     * Emits incidents to {@link LearningStreams#alerts()}. A spec with any setting of {@link LearnerSpec.Builder#alerts alerts} does so
     * too. A key's silence needs watermarks on {@link Event#time()}, or for events without one on their timestamps; without
     * watermarks it is reported when the input ends.
     *
     * @throws IllegalArgumentException if the labels are classes
     */
    public OnlineLearning alerts(Alert.Sensitivity sensitivity) {
        spec = spec.toBuilder().alerts(sensitivity).build();
        periods.put(Channels.ALERTS, 0L);
        return this;
    }

    /**
     * Turns {@link #alerts} on unless they are, and keeps them firing in an Alertmanager, or in each of a cluster. A replay is told from live events by
     * its watermarks.
     *
     * @param name the {@code alertname}, which no other job there may have
     * @param addresses such as {@code https://user:secret@host:9093}. TLS has the JVM's own settings
     */
    public OnlineLearning alertmanager(String name, String... addresses) {
        atLeast(1, addresses.length, "the number of addresses");
        alertName = requireNonNull(name, "name");
        alertmanagers = Arrays.stream(addresses)
                .map(address -> new Alertmanager(Alertmanager.parse(address), new KafkaAccess(null)))
                .toList();
        periods.put(Channels.PAGES, 0L);
        return spec.alertsOn().isEmpty() ? alerts(Alert.Sensitivity.MEDIUM) : this;
    }

    /** Lets all keys learn from each other, through one {@link GlobalModel}. One thread then learns them all. */
    public OnlineLearning global() {
        return globalShards(1);
    }

    /** Like {@link #global()}, with one model for each of so many shards of the keys, which spread over the subtasks. */
    public OnlineLearning globalShards(int shards) {
        grouping = Grouping.ofShards(shards);
        return this;
    }

    /** Like {@link #global()}, with one model for each {@link Event#withGroup group}. An event without one is rejected. */
    public OnlineLearning globalByGroup() {
        grouping = Grouping.by("group");
        return this;
    }

    /** A backtest: a labelled event is predicted in its turn, and learned just before its key's first event that is at least so much later. */
    public OnlineLearning labelDelay(Duration delay) {
        if (delay.compareTo(LabelOptions.LONGEST_DELAY) > 0) {
            throw new IllegalArgumentException(
                    "the delay must be at most " + LabelOptions.LONGEST_DELAY.toDays() + " days");
        }
        atLeast(1, delay.toMillis(), "the delay in milliseconds");
        labelDelay = delay;
        return this;
    }

    /** Keeps each event that has an id and no label for so long, and learns it when its label comes. The timeout counts in the
     * streams' watermarks and their records' timestamps, and on the clock until they have had a watermark. */
    public OnlineLearning waitForLabels(Duration timeout) {
        atLeast(1, timeout.toMillis(), "the label timeout in milliseconds");
        waitsForLabels = true;
        labelTimeout = timeout;
        return this;
    }

    /** Learns an event whose label does not come with this one, instead of dropping it. */
    public OnlineLearning defaultLabel(double label) {
        if (!Double.isFinite(label) || (spec.task() == Task.CLASSIFICATION && label != 0 && Math.abs(label) != 1)) {
            throw new IllegalArgumentException("the default label must be finite, and 1, 0 or -1 for classification");
        }
        defaultLabel = label;
        if (label == 0 && spec.task() == Task.CLASSIFICATION) {
            defaultLabel = -1;
            classNames = classNames.seeing(-1, "0");
        }
        return this;
    }

    /** The same among many classes. */
    public OnlineLearning defaultLabel(String label) {
        if (spec.task() != Task.MULTICLASS) {
            throw new IllegalArgumentException("a default label with a name needs Task.MULTICLASS");
        }
        defaultClass = requireNonNull(label, "label");
        defaultLabel = 0;
        return this;
    }

    /** How many events and labels may wait per key; ten million by default. More are predicted, and rejected. */
    public OnlineLearning maxPending(long records) {
        maxPending = atLeast(1, records, "maxPending");
        return this;
    }

    /**
     * Learns one event for each key and bucket of the clock, in the spec's zone or else UTC. A bucket has the features of
     * its key's latest event. It closes when the watermark on {@link Event#time()} passes its end, or when the input ends.
     *
     * @param width it divides a day, or is whole days
     * @param aggregates with several, each has a model of its own, whose key ends in a comma and its name
     */
    public OnlineLearning every(Duration width, Aggregate... aggregates) {
        return every(new BucketWidth(width.toMillis(), 0), aggregates);
    }

    /** The same for buckets of 1, 2, 3, 4, 6 or 12 months. */
    public OnlineLearning everyMonths(int months, Aggregate... aggregates) {
        return every(new BucketWidth(0, months), aggregates);
    }

    private OnlineLearning every(BucketWidth width, Aggregate... aggregates) {
        if (spec.task() != Task.REGRESSION) {
            throw new IllegalStateException("buckets need a number as the label: classes cannot be added up");
        }
        buckets = new Bucketing(width, List.of(aggregates), spec.zone().orElse(ZoneOffset.UTC));
        return this;
    }

    /**
     * Learns each key's events in the order of {@link Event#time()}. The stream needs watermarks on that time, and the
     * label timeout then counts in it.
     *
     * @param idleFlush after so long with no record and no watermark, the events held are learned; zero for never
     */
    public OnlineLearning orderByTime(Duration idleFlush) {
        atLeast(0, idleFlush.toMillis(), "idleFlush");
        order = InputOptions.Order.TIME;
        this.idleFlush = idleFlush;
        return this;
    }

    /** Forgets a key that has had no event for so long, after emitting its metrics and its model. */
    public OnlineLearning stateTtl(Duration ttl) {
        atLeast(1, ttl.toMillis(), "the time to live in milliseconds");
        stateTtl = ttl;
        return this;
    }

    /** Starts these keys from their exported models, unless the job is restored. Of one key's, the last counts. */
    public OnlineLearning warmStart(Collection<ModelExport> models) {
        warmStart = List.copyOf(models);
        return this;
    }

    /** Starts each new key from this model. */
    public OnlineLearning prior(ModelExport model) {
        prior = requireNonNull(model, "model");
        return this;
    }

    /** If restored models do not fit the spec, discards them instead of stopping the job. This is {@code --fresh}. */
    public OnlineLearning discardIncompatibleState() {
        startsAfresh = true;
        return this;
    }

    /** @throws IllegalArgumentException naming a setting that is missing or in conflict */
    public LearningStreams learn(DataStream<Event> events) {
        if (!Double.isNaN(defaultLabel) && !waitsForLabels) {
            throw new IllegalArgumentException("defaultLabel needs waitForLabels");
        }
        return build(events, null);
    }

    /** Takes labels from a second stream. They are awaited for 24 hours, unless {@link #waitForLabels} says otherwise. */
    public LearningStreams learn(DataStream<Event> events, DataStream<Event> labels) {
        waitsForLabels = true;
        return build(events, requireNonNull(labels, "labels"));
    }

    /** Learns from records of your own, and gives each back beside its prediction. They travel by their stream's serializer. */
    public <T> PairedStreams<T> learn(DataStream<T> records, SerializableFunction<T, Event> toEvent) {
        return new PairedStreams<>(learn(carried(records, toEvent)), records.getType(), uid);
    }

    /** The same, with labels from a second stream. */
    public <T> PairedStreams<T> learn(
            DataStream<T> records, SerializableFunction<T, Event> toEvent, DataStream<Event> labels) {
        return new PairedStreams<>(learn(carried(records, toEvent), labels), records.getType(), uid);
    }

    private LearningStreams build(DataStream<Event> events, @Nullable DataStream<Event> labels) {
        if (buckets != null && waitsForLabels) {
            throw new IllegalStateException("buckets take no labels that come apart from their events");
        }
        LearningOptions options = new LearningOptions(
                spec,
                new InputOptions(
                        waitsForLabels,
                        order,
                        InputOptions.Timeouts.WATERMARKS,
                        idleFlush,
                        null,
                        false,
                        !idleFlush.isZero() || !LearningGraph.ends(events),
                        null,
                        buckets),
                new LabelOptions(labelTimeout, labelDelay, maxPending, defaultLabel, defaultClass, classNames),
                new ModelOptions(Map.of(), warmStart, prior, stateTtl, startsAfresh),
                new ReportOptions(periods, List.of(), ReportOptions.Digesting.NEVER),
                grouping);
        LearningGraph graph = LearningGraph.build(events, labels, options, new Placement(uid, false, true));
        if (options.pages()) {
            KeyFields keys = new KeyFields(
                    List.of("key"), buckets != null && buckets.aggregates().size() > 1);
            Pager.addTo(
                    graph.stream(Channels.PAGES),
                    alertmanagers,
                    new PageForm(alertName, options.bucketSettings(), keys),
                    options.input().endless(),
                    uid);
        }
        return new LearningStreams(graph);
    }

    private static long atLeast(long least, long value, String name) {
        if (value < least) {
            throw new IllegalArgumentException(name + " must be at least " + least + ", and is " + value);
        }
        return value;
    }

    private <T> DataStream<Event> carried(DataStream<T> records, SerializableFunction<T, Event> toEvent) {
        if (buckets != null) {
            throw new IllegalStateException(
                    "a bucket's prediction belongs to no single record, so it cannot be paired with one");
        }
        return Carrier.load(records, toEvent, uid);
    }
}
