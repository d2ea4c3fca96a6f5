package io.otol.benchmarks;

import io.otol.core.Algorithm;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.cli.local.LocalJob;
import io.otol.flink.record.Event;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The size of a savepoint over its keys, once each has learned enough to have its full size. */
final class StateSize {
    private static final long EVENTS_PER_KEY = 1000;

    /** So many that the rest of a savepoint hardly counts. */
    private static final int YOUNG_KEYS = 100_000;

    private static final long HOURS = 8 * 7 * 24;
    private static final AtomicLong SENT = new AtomicLong();

    private StateSize() {}

    static void run() throws Exception {
        Results.header("algorithm", "savepoint bytes per key");
        try (LocalCluster cluster = new LocalCluster(new Configuration())) {
            for (Algorithm algorithm : Algorithm.values()) {
                // Full AdaGrad decomposes a matrix for each event, and its size is settled by the first.
                long events = Generator.KEYS * (algorithm.toString().endsWith("adagrad") ? 20 : EVENTS_PER_KEY);
                measure(cluster, "`" + algorithm + "`", algorithm, Generator.KEYS, events, (number, event) -> event);
            }
            for (Algorithm algorithm : List.of(Algorithm.AUTO, Algorithm.D_OGD)) {
                measure(
                        cluster,
                        "`" + algorithm + "` after 5 events",
                        algorithm,
                        YOUNG_KEYS,
                        5L * YOUNG_KEYS,
                        (number, event) -> event.withKey("k" + number % YOUNG_KEYS));
            }
            measure(
                    cluster,
                    "`auto` with hourly seasons",
                    Algorithm.AUTO,
                    Generator.KEYS,
                    Generator.KEYS * HOURS,
                    (number, event) -> event.withTime(
                            Duration.ofHours(480_000 + number / Generator.KEYS).toMillis()));
            measure(
                    cluster,
                    "`auto` with trees",
                    Algorithm.AUTO,
                    1,
                    100_000,
                    (number, event) -> event.withKey(Event.NO_KEY));
        }
    }

    private interface Change extends Serializable {
        Event of(long number, Event event);
    }

    private static void measure(
            LocalCluster cluster, String name, Algorithm algorithm, int keys, long events, Change change)
            throws Exception {
        SENT.set(0);
        StreamExecutionEnvironment env = cluster.environment(new Configuration());
        GraphSpeed.learn(
                env.fromSequence(0, Long.MAX_VALUE - 1)
                        .filter(number -> SENT.incrementAndGet() <= events)
                        .map(new Generator())
                        .map(event -> change.of(SENT.get() - 1, event)),
                algorithm);
        LocalJob job = cluster.submit(env, "state size");
        while (SENT.get() < events) {
            if (job.awaitEnd(Duration.ofMillis(50))) {
                job.join();
            }
        }
        Path savepoint = job.stop(cluster.scratch(), Duration.ofMinutes(2)).orElseThrow();
        try (Stream<Path> files = Files.list(savepoint)) {
            Results.row(name, files.mapToLong(file -> file.toFile().length()).sum() / (double) keys);
        }
    }
}
