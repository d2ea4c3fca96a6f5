package io.otol.benchmarks;

import static java.util.Collections.nCopies;
import static java.util.Objects.requireNonNull;

import io.otol.core.Algorithm;
import io.otol.core.LearnerSpec;
import io.otol.flink.LearningStreams;
import io.otol.flink.OnlineLearning;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.record.Event;
import io.otol.flink.record.Prediction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.FilterFunction;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;

/** Generator to discard, beside the same graph with one SGD step in place of the learner. */
final class GraphSpeed {
    private GraphSpeed() {}

    /** @param events how many each job gets: the baseline, {@code d-ogd} and {@code auto}; 0 to leave one out */
    private record Case(
            String name, String backend, int parallelism, Generator generator, List<Integer> events, int rounds) {}

    private record Job(String name, Consumer<DataStream<Event>> graph) {}

    private static final int MILLION = 1_000_000;

    /** Keys in turn get an odd number of events each. With an even one, the two halves of the source would send each key at the same time. */
    private static final List<Case> CASES = List.of(
            new Case("heap-1", "heap", 1, new Generator(), List.of(8 * MILLION, 8 * MILLION, 0), Results.ROUNDS),
            new Case(
                    "heap", "heap", 2, new Generator(), List.of(8 * MILLION, 8 * MILLION, 2 * MILLION), Results.ROUNDS),
            new Case("rocksdb", "rocksdb", 2, new Generator(), nCopies(3, 2 * MILLION), Results.ROUNDS),
            onRocksDb("even", new Generator(MILLION, false), nCopies(3, 3 * MILLION)),
            onRocksDb("zipf", new Generator(MILLION, true), nCopies(3, 3 * MILLION)),
            onRocksDb("older", new Generator(MILLION / 5, false), nCopies(3, 21 * MILLION / 5)),
            onRocksDb("ten-million", new Generator(10 * MILLION, false), List.of(0, 30 * MILLION, 0)));

    private static Case onRocksDb(String name, Generator generator, List<Integer> events) {
        return new Case("rocksdb-" + name, "rocksdb", 2, generator, events, 1);
    }

    /** With no names, all cases. */
    static void run(List<String> names) throws Exception {
        try (LocalCluster cluster = cluster()) {
            for (Case each : CASES) {
                if (names.isEmpty() || names.contains(each.name)) {
                    compare(cluster, each);
                }
            }
        }
    }

    static LocalCluster cluster() throws Exception {
        return new LocalCluster(Configuration.fromMap(Map.of("parallelism.default", "2")));
    }

    /** With the settings of {@code otol run} on a file with checkpoints, for the baselines too. */
    static StreamExecutionEnvironment environment(LocalCluster cluster, String backend, int parallelism)
            throws IOException {
        Path input = Files.writeString(cluster.scratch().resolve("sample.csv"), "x,y\n1,2\n");
        Arguments arguments = Arguments.NONE
                .with(Options.INPUT, input.toString())
                .with(Options.STATE_BACKEND, backend)
                .with(Options.PARALLELISM, Integer.toString(parallelism))
                .with(Options.CHECKPOINT_INTERVAL, "5s");
        return cluster.environment(new LearningJob(arguments, note -> {}).settings(new Configuration()));
    }

    private static void compare(LocalCluster cluster, Case each) throws Exception {
        Map<String, Callable<Double>> measures = new LinkedHashMap<>();
        Map<String, Double> closing = new LinkedHashMap<>();
        List<Job> jobs = List.of(
                new Job("one SGD step", GraphSpeed::sgd),
                new Job("`d-ogd`", events -> learn(events, Algorithm.D_OGD)),
                new Job("`auto`", events -> learn(events, Algorithm.AUTO)));
        for (int i = 0; i < jobs.size(); i++) {
            Job job = jobs.get(i);
            int events = each.events.get(i);
            if (events > 0) {
                measures.put(job.name, () -> {
                    double rate = rate(cluster, each, events, job.graph);
                    closing.put(job.name, (System.nanoTime() - LastPrediction.TIME.get()) / 1e9);
                    return rate;
                });
            }
        }
        Results.rates("generator to discard, " + each.name, Results.inTurns(measures, each.rounds));
        Results.header("after the last prediction", "seconds");
        closing.forEach(Results::row);
    }

    static void learn(DataStream<Event> events, Algorithm algorithm) {
        LearningStreams learning = OnlineLearning.with(
                        LearnerSpec.builder().algorithm(algorithm).build())
                .learn(events);
        learning.predictions().filter(new LastPrediction()).sinkTo(new DiscardingSink<>());
        learning.metrics().sinkTo(new DiscardingSink<>());
    }

    private static void sgd(DataStream<Event> events) {
        events.keyBy(event -> requireNonNull(event.key()), Types.STRING)
                .process(new OneSgdStep())
                .filter(new LastPrediction())
                .sinkTo(new DiscardingSink<>());
    }

    /** From submission to the last prediction, since an endless job has no closing pass. */
    private static double rate(LocalCluster cluster, Case each, long events, Consumer<DataStream<Event>> graph)
            throws Exception {
        StreamExecutionEnvironment env = environment(cluster, each.backend, each.parallelism);
        graph.accept(env.fromSequence(0, events - 1).map(each.generator));
        long start = System.nanoTime();
        cluster.submit(env, "benchmark").join();
        return events * 1e9 / (LastPrediction.TIME.get() - start);
    }

    /** Passes all predictions on, and notes about when the last one came. */
    private static final class LastPrediction implements FilterFunction<Prediction> {
        private static final long serialVersionUID = 1L;

        static final AtomicLong TIME = new AtomicLong();

        /** Reading the clock for each would slow the fastest jobs. */
        private static final int EVERY = 256;

        private int count;

        @Override
        public boolean filter(Prediction prediction) {
            if (++count % EVERY == 0) {
                TIME.accumulateAndGet(System.nanoTime(), Math::max);
            }
            return true;
        }
    }

    /** From submission to the end. */
    static double seconds(LocalCluster cluster, StreamExecutionEnvironment env) throws Exception {
        long start = System.nanoTime();
        cluster.submit(env, "benchmark").join();
        return (System.nanoTime() - start) / 1e9;
    }

    static Prediction bare(Event event, double prediction) {
        double error = prediction - event.label();
        return new Prediction(
                requireNonNull(event.key()),
                event.id(),
                event.time(),
                0,
                prediction,
                Double.NaN,
                null,
                Double.NaN,
                Double.NaN,
                event.label(),
                null,
                error * error,
                Map.of(),
                Map.of(),
                Map.of(),
                Double.NaN);
    }

    private static final class OneSgdStep extends KeyedProcessFunction<String, Event, Prediction> {
        private static final long serialVersionUID = 1L;

        private transient ValueState<double[]> state;

        @Override
        public void open(OpenContext context) {
            state = getRuntimeContext().getState(new ValueStateDescriptor<>("weights", double[].class));
        }

        @Override
        public void processElement(Event event, Context context, Collector<Prediction> out) throws IOException {
            double[] x = requireNonNull(event.example()).features().values();
            double[] stored = state.value();
            double[] weights = stored == null ? new double[x.length] : stored;
            double prediction = 0;
            for (int i = 0; i < x.length; i++) {
                prediction += weights[i] * x[i];
            }
            double step = 0.002 * (event.label() - prediction);
            for (int i = 0; i < x.length; i++) {
                weights[i] += step * x[i];
            }
            state.update(weights);
            out.collect(bare(event, prediction));
        }
    }
}
