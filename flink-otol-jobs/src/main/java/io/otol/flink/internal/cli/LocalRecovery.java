package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.local.CheckpointFolder;
import io.otol.flink.internal.cli.local.HeapCheckpoint;
import io.otol.flink.internal.cli.local.Savepoints;
import io.otol.flink.internal.cli.local.StateCopy;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.internal.job.StoredJob;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.Placement;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;

/** Where a local run resumes from, and how it restarts after a failure. */
final class LocalRecovery {
    private LocalRecovery() {}

    /** @param scratch takes a savepoint, if one must be made of a checkpoint */
    static Configuration settings(LearningJob job, Arguments arguments, Path scratch) throws Exception {
        Configuration own = job.settings(new Configuration());
        Configuration settings = new Configuration();
        // A pipe cannot be read again. Otherwise a restart gets over an outage, but a lasting fault must end the run.
        boolean restarts = takesCheckpoints(job) && !job.readsPipe();
        settings.set(RestartStrategyOptions.RESTART_STRATEGY, restarts ? "exponential-delay" : "none");
        settings.set(RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS, job.isEndless() ? 10 : 3);
        settings.set(
                RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_RESET_BACKOFF_THRESHOLD,
                Duration.ofMinutes(10));
        if (arguments.has(Options.FROM_SAVEPOINT)) {
            Path point = readableBy(
                    own.get(StateBackendOptions.STATE_BACKEND), arguments.get(Options.FROM_SAVEPOINT), scratch);
            settings.set(StateRecoveryOptions.SAVEPOINT_PATH, point.toString());
            // The models are known to be in it, so what is left over belongs to inputs and outputs that were dropped.
            settings.set(StateRecoveryOptions.SAVEPOINT_IGNORE_UNCLAIMED_STATE, true);
        }
        settings.addAll(own);
        return settings;
    }

    private static Path readableBy(String backend, Path point, Path scratch) throws Exception {
        StoredJob stored = StoredJob.at(point.toString()).orElseThrow();
        StoredJob.Format format = stored.format(Placement.DEFAULT_UID);
        if (format.isReadBy(backend)) {
            return StateCopy.hasMoved(stored) ? StateCopy.write(stored, scratch.resolve("moved")) : point;
        }
        // A job that has run out of memory leaves a checkpoint of the heap, and is resumed on RocksDB.
        return format == StoredJob.Format.HEAP
                ? HeapCheckpoint.toSavepoint(stored, scratch.resolve("savepoint"))
                : point;
    }

    static boolean takesCheckpoints(LearningJob job) {
        return job.settings(new Configuration())
                .getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
                .filter(interval -> !interval.isZero())
                .isPresent();
    }

    static Optional<Path> restorePoint(Arguments arguments) throws IOException {
        Optional<CheckpointFolder> folder = arguments.has(Options.CHECKPOINT_DIR)
                ? Optional.of(new CheckpointFolder(checkpointFolder(arguments)))
                : Optional.empty();
        Optional<Path> point = Optional.empty();
        if (arguments.has(Options.FROM_SAVEPOINT)) {
            point = Optional.of(
                    new CheckpointFolder(arguments.get(Options.FROM_SAVEPOINT)).require("--from-savepoint"));
        } else if (folder.isPresent()) {
            point = folder.get().newest();
        }
        point.ifPresent(path -> Savepoints.check(path, Placement.DEFAULT_UID));
        return point;
    }

    static Path checkpointFolder(Arguments arguments) {
        String folder = Location.withoutScheme(arguments.get(Options.CHECKPOINT_DIR));
        if (folder.contains("://") || Files.isRegularFile(Path.of(folder))) {
            throw new UsageException("--checkpoint-dir: a local run needs a local folder");
        }
        return Path.of(folder);
    }
}
