package io.otol.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.cli.local.Feeder;
import io.otol.flink.internal.cli.local.LocalBroker;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.cli.local.LocalJob;
import io.otol.flink.internal.cli.local.Message;
import io.otol.flink.internal.cli.local.Scratch;
import io.otol.flink.internal.endpoint.KafkaAccess;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Topics;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.input.source.TopicSource;
import io.otol.flink.internal.job.Inputs;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.encode.OutputForm;
import io.otol.flink.internal.output.sink.Messages;
import io.otol.flink.internal.output.sink.TopicSink;
import io.otol.flink.internal.output.sink.Transactions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Kafka JSON to Kafka JSON, beside a job that only parses and writes. The broker shares the machine. */
final class KafkaSpeed {
    private static final int EVENTS = 1_500_000;
    private static final KafkaAccess ACCESS = new KafkaAccess(null);

    private final LocalBroker broker;
    private final LocalCluster cluster;
    private int outputs;

    private KafkaSpeed(LocalBroker broker, LocalCluster cluster) {
        this.broker = broker;
        this.cluster = cluster;
    }

    static void run() throws Exception {
        try (Scratch scratch = new Scratch();
                LocalBroker broker = new LocalBroker(0, scratch.path(), Map.of("num.partitions", "2"));
                LocalCluster cluster = new LocalCluster(Configuration.fromMap(Map.of("parallelism.default", "2")))) {
            new KafkaSpeed(broker, cluster).measure();
        }
    }

    private void measure() throws Exception {
        List<String> bodies = IntStream.range(0, Pool.SIZE)
                .mapToObj(new Pool(Generator.WIDTH, false)::json)
                .toList();
        try (Feeder feeder = new Feeder(Location.parse(broker.topic("events")), ACCESS, Optional.empty())) {
            for (int i = 0; i < EVENTS; i++) {
                String key = "k" + i % Generator.KEYS;
                feeder.send(new Message(
                        key, ("{\"key\":\"" + key + "\"," + bodies.get(i % Pool.SIZE) + "}").getBytes(UTF_8)));
            }
        }
        Map<String, Callable<Double>> measures = new LinkedHashMap<>();
        measures.put("only parse and write", () -> EVENTS / GraphSpeed.seconds(cluster, parseAndWrite()));
        for (String algorithm : List.of("d-ogd", "auto")) {
            measures.put(
                    "`" + algorithm + "`",
                    () -> EVENTS
                            / GraphSpeed.seconds(
                                    cluster,
                                    job(arguments("events", "out" + outputs++, algorithm)
                                            .with(Options.BOUNDED, "true"))));
        }
        Map<String, double[]> rates = Results.inTurns(measures, Results.ROUNDS);
        Results.rates("Kafka to Kafka, exactly-once", rates);

        new Topics(ACCESS).createIfMissing(topic("live"), Optional.empty());
        LocalJob live = cluster.submit(
                job(arguments("live", "answers", "d-ogd").with(Options.DELIVERY, "at-least-once")), "latency");
        Results.header("at-least-once, share of the top rate", "events/s", "median ms", "p99 ms");
        double top = Results.percentile(requireNonNull(rates.get("`d-ogd`")), 0.5);
        for (int divisor : List.of(10, 4, 2)) {
            double[] millis = new Latency(broker.address(), bodies).measure("live", "answers", top / divisor);
            Results.row(
                    "1/" + divisor, top / divisor, Results.percentile(millis, 0.5), Results.percentile(millis, 0.99));
        }
        live.cancel();
    }

    private Arguments arguments(String input, String output, String algorithm) {
        return Arguments.NONE
                .with(Options.INPUT, broker.topic(input))
                .with(Options.PREDICTIONS, broker.topic(output))
                .with(Options.ALGORITHM, algorithm)
                .with(Options.PARALLELISM, "2");
    }

    private StreamExecutionEnvironment job(Arguments arguments) {
        LearningJob job = new LearningJob(arguments, System.err::println);
        StreamExecutionEnvironment env = cluster.environment(job.settings(new Configuration()));
        job.addTo(env, false, LearningJob::newId);
        return env;
    }

    /** The same source, decoder, encoder and sink in one chain, with no shuffle and no state. */
    private StreamExecutionEnvironment parseAndWrite() {
        String output = "out" + outputs++;
        Arguments arguments = arguments("events", output, "d-ogd").with(Options.BOUNDED, "true");
        StreamExecutionEnvironment env =
                cluster.environment(new LearningJob(arguments, System.err::println).settings(new Configuration()));
        Schema schema = new Inputs(arguments, ACCESS, System.err::println)
                .events(null, true)
                .schema();
        int limit = new Topics(ACCESS).messageLimit(topic(output));
        env.fromSource(
                        new TopicSource(
                                topic("events"),
                                schema,
                                ACCESS,
                                "bare",
                                OffsetsInitializer.earliest(),
                                true,
                                false,
                                false),
                        WatermarkStrategy.noWatermarks(),
                        "events",
                        TypeInformation.of(Decoded.class))
                .map(decoded -> GraphSpeed.bare(requireNonNull(decoded.event()), 0))
                .process(new Messages<>(Channels.PREDICTIONS, OutputForm.JSON, output, limit), Messages.TYPE)
                .sinkTo(TopicSink.of(topic(output), ACCESS, limit, new Transactions(output, false, true, 0, false)));
        return env;
    }

    private Location.Topic topic(String name) {
        return new Location.Topic(broker.address(), name);
    }
}
