package io.otol.flink.internal.cli.sql;

import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.cli.local.LocalJob;
import io.otol.flink.internal.endpoint.Location;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.operators.SourceOperatorFactory;

/** A statement's job, on a mini-cluster of its own, since each may need other settings and more slots. */
final class ScriptJob implements AutoCloseable {
    private static final Duration SAVEPOINT_PATIENCE = Duration.ofMinutes(10);
    private static final int RESTARTS = 3;

    final LocalJob job;
    final boolean isEndless;
    private final LocalCluster cluster;
    private final Optional<String> savepoints;

    ScriptJob(StreamGraph graph, Configuration given) throws Exception {
        Configuration settings = new Configuration(given);
        isEndless = graph.getStreamNodes().stream()
                .anyMatch(node -> node.getOperatorFactory() instanceof SourceOperatorFactory<?> source
                        && source.getBoundedness() != Boundedness.BOUNDED);
        // Flink's default would restart for ever on a row that it cannot parse.
        if (graph.getCheckpointConfig().isCheckpointingEnabled()
                && !settings.contains(RestartStrategyOptions.RESTART_STRATEGY)) {
            settings.set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay");
            settings.set(RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS, RESTARTS);
        }
        settings.set(
                CoreOptions.DEFAULT_PARALLELISM,
                graph.getStreamNodes().stream()
                        .mapToInt(node -> node.getParallelism())
                        .reduce(1, Math::max));
        savepoints = settings.getOptional(CheckpointingOptions.SAVEPOINT_DIRECTORY);
        cluster = new LocalCluster(settings);
        try {
            job = cluster.submit(graph, settings);
        } catch (RuntimeException e) {
            cluster.close();
            throw e;
        }
    }

    /** Commits what has been written. Returns the savepoint, if the script names a folder for those. */
    Optional<Path> stop() throws InterruptedException, ExecutionException {
        Optional<Path> savepoint = job.stop(
                savepoints
                        .map(folder -> Path.of(Location.withoutScheme(folder)))
                        .orElse(cluster.scratch()),
                SAVEPOINT_PATIENCE);
        return savepoints.isPresent() ? savepoint : Optional.empty();
    }

    @Override
    public void close() {
        job.cancel();
        cluster.close();
    }
}
