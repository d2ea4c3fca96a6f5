package io.otol.benchmarks;

import io.otol.core.Algorithm;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.cli.local.LocalJob;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The size of a savepoint over its keys, once each has learned enough to have its full size. */
final class StateSize {
    private static final long EVENTS_PER_KEY = 200;
    private static final AtomicLong SENT = new AtomicLong();

    private StateSize() {}

    static void run() throws Exception {
        Results.header("algorithm", "savepoint bytes per key");
        try (LocalCluster cluster = new LocalCluster(new Configuration(), 0)) {
            for (Algorithm algorithm : Algorithm.values()) {
                // Full AdaGrad decomposes a matrix for each event, and its size is settled by the first.
                long events = Generator.KEYS * (algorithm.toString().endsWith("adagrad") ? 20 : EVENTS_PER_KEY);
                SENT.set(0);
                StreamExecutionEnvironment env = cluster.environment(new Configuration());
                GraphSpeed.learn(
                        env.fromSequence(0, Long.MAX_VALUE - 1)
                                .filter(number -> SENT.incrementAndGet() <= events)
                                .map(new Generator()),
                        algorithm);
                LocalJob job = cluster.submit(env, "state size");
                while (SENT.get() < events) {
                    if (job.awaitEnd(Duration.ofMillis(50))) {
                        job.join();
                    }
                }
                Path savepoint =
                        job.stop(cluster.scratch(), Duration.ofMinutes(2)).orElseThrow();
                try (Stream<Path> files = Files.list(savepoint)) {
                    Results.row(
                            "`" + algorithm + "`",
                            files.mapToLong(file -> file.toFile().length()).sum() / (double) Generator.KEYS);
                }
            }
        }
    }
}
