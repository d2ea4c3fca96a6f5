package io.otol.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.otol.core.Alert;
import io.otol.core.Algorithm;
import io.otol.core.Features;
import io.otol.core.Learner;
import io.otol.core.LearnerSpec;
import io.otol.core.Model;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.Loss;
import io.otol.core.part.Objective;
import io.otol.core.part.Oracle;
import io.otol.core.part.Task;
import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.output.sink.LineSink;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyForecast;
import io.otol.flink.testing.Otol;
import io.otol.flink.testing.Streams;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A job written against the public API alone fails mid-stream on a mini-cluster, and writes what an undisturbed one does. */
@Timeout(180)
class FailoverTest {
    private static final int EVENTS = 1600;
    private static final int KEYS = 7;
    private static final AtomicBoolean FAILED = new AtomicBoolean();
    private static final AtomicBoolean RESTORED = new AtomicBoolean();
    private static LocalCluster cluster;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        cluster = new LocalCluster(Configuration.fromMap(Map.of("parallelism.default", "2")));
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    static Stream<Arguments> learners() {
        Stream<Arguments> builtIn = Arrays.stream(Algorithm.values())
                .map(algorithm ->
                        Arguments.of(LearnerSpec.builder().algorithm(algorithm).build(), "hashmap"));
        LearnerSpec ownParts = LearnerSpec.builder()
                .algorithm(Algorithm.OT_OGD)
                .loss(new LogCosh())
                .expertSource(new OneStepOracle())
                .build();
        LearnerSpec ownLearner = LearnerSpec.builder()
                .loss(new LogCosh())
                .learner(RecentLabels::new)
                .build();
        return Stream.concat(
                builtIn,
                Stream.of(
                        Arguments.of(LearnerSpec.builder().build(), "rocksdb"),
                        Arguments.of(ownParts, "hashmap"),
                        Arguments.of(ownLearner, "hashmap"),
                        Arguments.of(ownLearner, "rocksdb")));
    }

    @ParameterizedTest(name = "{0} on {1}")
    @MethodSource("learners")
    void theOutputEqualsAnUndisturbedRuns(LearnerSpec spec, String backend) throws Exception {
        BiConsumer<DataStream<Event>, Path> job = (events, out) -> {
            LearningStreams learning =
                    OnlineLearning.with(spec).metricsEvery(50).learn(events);
            learning.predictions()
                    .sinkTo(new LineSink<>(Location.parse(out + "-predictions"), Channels.PREDICTIONS))
                    .setParallelism(1);
            learning.metrics()
                    .sinkTo(new LineSink<>(Location.parse(out + "-metrics"), Channels.METRICS))
                    .setParallelism(1);
        };
        runTwice(job, Map.of("state.backend.type", backend, "pipeline.generic-types", "false"));

        assertThat(Otol.read(folder.resolve("failed-predictions"))).hasSize(EVENTS);
        assertSame("predictions");
        assertSame("metrics");
    }

    @ParameterizedTest
    @ValueSource(strings = {"hashmap", "rocksdb"})
    void soDoSeasonsWithLabelsWaitingAndTheirForecasts(String backend) throws Exception {
        runTwice(
                (events, out) -> {
                    LearningStreams learning = OnlineLearning.with(
                                    LearnerSpec.builder().build())
                            .labelDelay(Duration.ofHours(24))
                            .forecast(5, 50)
                            .learn(events);
                    learning.predictions()
                            .sinkTo(new LineSink<>(Location.parse(out + "-predictions"), Channels.PREDICTIONS))
                            .setParallelism(1);
                    learning.forecasts()
                            .sinkTo(new LineSink<>(Location.parse(out + "-forecasts"), Channels.FORECASTS))
                            .setParallelism(1);
                },
                Map.of("state.backend.type", backend, "pipeline.generic-types", "false"));

        assertThat(Otol.read(folder.resolve("failed-predictions"))).hasSize(EVENTS);
        assertSame("predictions");
        assertSame("forecasts");
    }

    @ParameterizedTest
    @ValueSource(strings = {"hashmap", "rocksdb"})
    void soDoQuantilesHolidaysAndPlansThatWait(String backend) throws Exception {
        runTwice(
                (events, out) -> {
                    LearningStreams learning = OnlineLearning.with(LearnerSpec.builder()
                                    .quantiles(0.1, 0.9)
                                    .holidays(HolidayCalendars.of("DE-BY"))
                                    .build())
                            .forecast(30, 50)
                            .learn(events.flatMap(FailoverTest::withPlan)
                                    .returns(Event.class)
                                    .setParallelism(1));
                    learning.forecasts()
                            .sinkTo(new LineSink<>(Location.parse(out + "-forecasts"), Channels.FORECASTS))
                            .setParallelism(1);
                    learning.metrics()
                            .sinkTo(new LineSink<>(Location.parse(out + "-metrics"), Channels.METRICS))
                            .setParallelism(1);
                },
                Map.of("state.backend.type", backend, "pipeline.generic-types", "false"));

        assertThat(Otol.read(folder.resolve("failed-forecasts")))
                .anyMatch(
                        step -> step.has("planned") && step.at("/sum/quantiles").size() == 2);
        assertSame("forecasts");
        assertSame("metrics");
    }

    @ParameterizedTest
    @ValueSource(strings = {"hashmap", "rocksdb"})
    void soDoAlertsThatAreOpen(String backend) throws Exception {
        runTwice(
                (events, out) -> OnlineLearning.with(LearnerSpec.builder().build())
                        .alerts(Alert.Sensitivity.LOW)
                        .learn(events.flatMap(FailoverTest::withIncidents)
                                .returns(Event.class)
                                .setParallelism(1)
                                .assignTimestampsAndWatermarks(WatermarkStrategy.<Event>forMonotonousTimestamps()
                                        .withTimestampAssigner((event, unused) -> event.time()))
                                .setParallelism(1))
                        .alerts()
                        .sinkTo(new LineSink<>(Location.parse(out + "-alerts"), Channels.ALERTS))
                        .setParallelism(1),
                Map.of("state.backend.type", backend, "pipeline.generic-types", "false"));

        assertThat(Otol.read(folder.resolve("failed-alerts")))
                .hasSize(4)
                .containsExactlyInAnyOrderElementsOf(Otol.read(folder.resolve("calm-alerts")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"hashmap", "rocksdb"})
    void soDoKeysThatShareGlobalModels(String backend) throws Exception {
        runTwice(
                (events, out) -> OnlineLearning.with(LearnerSpec.builder().build())
                        .globalShards(2)
                        .labelDelay(Duration.ofHours(5))
                        .learn(events)
                        .predictions()
                        .sinkTo(new LineSink<>(Location.parse(out + "-predictions"), Channels.PREDICTIONS))
                        .setParallelism(1),
                Map.of("state.backend.type", backend, "pipeline.generic-types", "false"));

        assertThat(Otol.read(folder.resolve("failed-predictions"))).hasSize(EVENTS);
        assertSame("predictions");
    }

    /** In days, so that keys are known soon. Both incidents are open from before the first checkpoint until after the failure. */
    private static void withIncidents(Event event, Collector<Event> out) {
        long day = event.time() / 3_600_000 - Streams.hour(0, KEYS);
        boolean isAmiss = day >= 30 && day < 200;
        if (!(isAmiss && event.key().equals("k0"))) {
            double label = day >= 40 && day < 90 && event.key().equals("k1")
                    ? -1000
                    : 100 + new SplittableRandom(day).nextInt(10);
            out.collect(Event.labelled(event.key(), Features.of(), label).withTime(day * 24 * 3_600_000));
        }
    }

    /** A plan waits for 100 hours, which is longer than from one forecast to the next. */
    private static void withPlan(Event event, Collector<Event> out) {
        out.collect(event);
        out.collect(
                Event.unlabelled(event.key(), event.example().features()).withTime(event.time() + 100 * 3_600_000L));
    }

    @Test
    void soDoTreesWordsAndManyClasses() throws Exception {
        runTwice(
                (events, out) -> OnlineLearning.with(LearnerSpec.builder()
                                .task(Task.MULTICLASS)
                                .trees(true)
                                .build())
                        .learn(events.map(FailoverTest::withWordsAndClasses).setParallelism(1))
                        .predictions()
                        .sinkTo(new LineSink<>(Location.parse(out + "-predictions"), Channels.PREDICTIONS))
                        .setParallelism(1),
                Map.of("pipeline.generic-types", "false"));

        assertThat(Otol.read(folder.resolve("failed-predictions"))).hasSize(EVENTS);
        assertSame("predictions");
    }

    private static Event withWordsAndClasses(Event event) {
        double[] x = event.example().features().values();
        return Event.labelled(
                event.key(),
                Features.builder()
                        .number("a", x[0])
                        .text("note", "w" + Math.round(9 * x[1]) + " and more")
                        .build(),
                "c" + Math.round(event.label() / 3));
    }

    @Test
    void ourModelInsideAUsersOwnTypeSurvivesByWayOfKryo() throws Exception {
        runTwice(
                (events, out) -> events.keyBy(Event::key)
                        .process(new OwnOperator())
                        .map(value -> new KeyForecast(value.f0, 0, 1, 0, value.f1, Double.NaN, Double.NaN))
                        .sinkTo(new LineSink<>(Location.parse(out + "-own"), Channels.FORECASTS))
                        .setParallelism(1),
                Map.of());
        assertThat(Otol.read(folder.resolve("failed-own"))).hasSize(EVENTS);
        assertSame("own");
    }

    private void assertSame(String output) throws IOException {
        assertThat(Otol.byKey(Otol.read(folder.resolve("failed-" + output))))
                .hasSize(KEYS)
                .isEqualTo(Otol.byKey(Otol.read(folder.resolve("calm-" + output))));
    }

    private void runTwice(BiConsumer<DataStream<Event>, Path> job, Map<String, String> more) throws Exception {
        RESTORED.set(false);
        for (boolean fails : List.of(false, true)) {
            FAILED.set(!fails);
            Configuration settings = Configuration.fromMap(Map.of(
                    "parallelism.default",
                    "2",
                    "pipeline.object-reuse",
                    "true",
                    "execution.checkpointing.interval",
                    "50ms",
                    "restart-strategy.type",
                    "fixed-delay",
                    "restart-strategy.fixed-delay.attempts",
                    "1",
                    "restart-strategy.fixed-delay.delay",
                    "10ms"));
            more.forEach(settings::setString);
            // The undisturbed run is on the heap. The other has room for the models of only a few keys.
            settings.setString("otol.cache.size", "20kb");
            if (!fails) {
                settings.setString("state.backend.type", "hashmap");
            }
            LearnerKryoSerializer.register(settings);
            StreamExecutionEnvironment env = cluster.environment(settings);
            job.accept(
                    env.fromSequence(0, EVENTS - 1)
                            .setParallelism(1)
                            .map(new Saboteur())
                            .setParallelism(1),
                    folder.resolve(fails ? "failed" : "calm"));
            cluster.submit(env, "failover").join();
        }
        assertThat(RESTORED).as("restored from a checkpoint in mid-stream").isTrue();
    }

    /** Fails some events after the first checkpoint that holds a few hundred. */
    private static final class Saboteur extends RichMapFunction<Long, Event>
            implements CheckpointedFunction, CheckpointListener {
        private static final long serialVersionUID = 1L;

        private long seen;
        private long worthwhileCheckpoint = Long.MAX_VALUE;
        private long failsAt = Long.MAX_VALUE;

        @Override
        public Event map(Long i) throws InterruptedException {
            if (seen++ == 0 && i > 0) {
                RESTORED.set(true);
            }
            if (!FAILED.get() && seen > 300) {
                Thread.sleep(failsAt == Long.MAX_VALUE ? 20 : 1);
                if (seen >= failsAt) {
                    FAILED.set(true);
                    throw new IllegalStateException("sabotage");
                }
            }
            return Event.labelled("k" + i % KEYS, Features.of(Streams.features(i)), Streams.label(i, KEYS))
                    .withTime(Streams.hour(i, KEYS) * 3_600_000);
        }

        @Override
        public void snapshotState(FunctionSnapshotContext context) {
            worthwhileCheckpoint =
                    seen > 300 ? Math.min(worthwhileCheckpoint, context.getCheckpointId()) : worthwhileCheckpoint;
        }

        @Override
        public void notifyCheckpointComplete(long checkpoint) {
            failsAt = checkpoint >= worthwhileCheckpoint ? Math.min(failsAt, seen + 30) : failsAt;
        }

        @Override
        public void initializeState(FunctionInitializationContext context) {}
    }

    private static final class Holder {
        final Model model = LearnerSpec.builder().build().newModel("k");
        final Learner learner =
                LearnerSpec.builder().learner(RecentLabels::new).build().newLearner("k");
    }

    private static final class OwnOperator extends KeyedProcessFunction<String, Event, Tuple2<String, Double>> {
        private static final long serialVersionUID = 1L;

        @Override
        public void processElement(Event event, Context context, Collector<Tuple2<String, Double>> out)
                throws IOException {
            ValueState<Holder> state = getRuntimeContext().getState(new ValueStateDescriptor<>("holder", Holder.class));
            Holder holder = state.value() == null ? new Holder() : state.value();
            double first = holder.model
                    .learn(event.example(), event.label())
                    .forecast()
                    .prediction();
            out.collect(Tuple2.of(
                    event.key(),
                    first + holder.learner.learn(event.example().features().values(), event.label())));
            state.update(holder);
        }
    }

    private static final class RecentLabels implements CustomLearner {
        private final List<Double> labels = new ArrayList<>();

        @Override
        public double predict(double[] features) {
            return labels.stream().mapToDouble(Double::doubleValue).average().orElse(0);
        }

        @Override
        public void learn(double[] features, double label, double importance) {
            labels.add(label);
            labels.subList(0, Math.max(0, labels.size() - 20)).clear();
        }
    }

    private static final class LogCosh implements Loss {
        private static final long serialVersionUID = 1L;

        @Override
        public String name() {
            return "log-cosh";
        }

        @Override
        public double value(double score, double label) {
            return StrictMath.log(StrictMath.cosh(score - label));
        }

        @Override
        public double slope(double score, double label) {
            return StrictMath.tanh(score - label);
        }
    }

    private static final class OneStepOracle implements Oracle {
        private static final long serialVersionUID = 1L;

        @Override
        public void propose(Objective objective, double[] predictor, double[] expert) {
            objective.gradient(predictor, expert);
            Arrays.setAll(expert, i -> predictor[i] - 0.1 * expert[i]);
        }
    }
}
