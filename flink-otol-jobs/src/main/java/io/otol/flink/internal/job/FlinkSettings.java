package io.otol.flink.internal.job;

import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.UsageException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.StateBackendOptions;

/** The Flink settings that the job needs. The user's {@code -D} wins over all of them. */
public final class FlinkSettings {
    private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(5);

    /**
     * For input that has an end. A checkpoint waits behind the closing pass, which on millions of keys outlasts Flink's 10 minutes, and
     * one that expires restarts the job, so that it never ends.
     */
    private static final Duration CLOSING_TIMEOUT = Duration.ofDays(1);

    /** For results that are seen at once. Each wait on an event's way adds to its latency, and a busy job fills its buffers sooner. */
    private static final Duration PROMPT_BUFFER_TIMEOUT = Duration.ofMillis(2);

    /** Without them RocksDB looks for a key's model in a file of each level. */
    private static final ConfigOption<Boolean> BLOOM_FILTERS = ConfigOptions.key(
                    "state.backend.rocksdb.use-bloom-filter")
            .booleanType()
            .noDefaultValue();

    /** The upper levels are soon written again, and a model's numbers hardly shrink. The last entry holds for all deeper levels. Universal compaction, and larger blocks with LZ4, gain nothing. */
    private static final String COMPRESSION_BY_LEVEL = "NO_COMPRESSION;NO_COMPRESSION;SNAPPY_COMPRESSION";

    private static final ConfigOption<String> COMPRESSION = ConfigOptions.key(
                    "state.backend.rocksdb.compression.per.level")
            .stringType()
            .noDefaultValue();

    private FlinkSettings() {}

    /** @param cluster the settings that the job would have without these */
    static Configuration of(
            Arguments arguments, ReadableConfig cluster, boolean usesKafka, boolean writesKafka, boolean isEndless) {
        Configuration settings = new Configuration();
        settings.set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.STREAMING);
        settings.set(PipelineOptions.GENERIC_TYPES, false);
        settings.set(PipelineOptions.OBJECT_REUSE, true);
        arguments
                .find(Options.PARALLELISM)
                .ifPresent(subtasks -> settings.set(CoreOptions.DEFAULT_PARALLELISM, subtasks.intValue()));
        arguments
                .find(Options.STATE_BACKEND)
                .ifPresent(name ->
                        settings.set(StateBackendOptions.STATE_BACKEND, name.equals("rocksdb") ? name : "hashmap"));
        if (usesKafka && arguments.get(Options.DELIVERY).equals("at-least-once")) {
            settings.set(ExecutionOptions.BUFFER_TIMEOUT, PROMPT_BUFFER_TIMEOUT);
        }
        arguments.find(Options.CHECKPOINT_DIR).ifPresent(folder -> {
            settings.set(
                    CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                    folder.matches("[a-zA-Z][a-zA-Z0-9+]+:/.*")
                            ? folder
                            : "file://" + Path.of(folder).toAbsolutePath());
            settings.set(
                    CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
                    ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
        });
        Duration interval = arguments
                .find(Options.CHECKPOINT_INTERVAL)
                .or(() -> cluster.getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL))
                .orElse(usesKafka || arguments.has(Options.CHECKPOINT_DIR) ? CHECKPOINT_INTERVAL : Duration.ZERO);
        if (!interval.isZero()) {
            settings.set(
                    CheckpointingOptions.CHECKPOINTING_INTERVAL,
                    Collections.max(List.of(interval, Duration.ofMillis(10))));
        }
        settings.addAll(given(arguments));
        check(settings, writesKafka && arguments.get(Options.DELIVERY).equals("exactly-once"));
        keepCheckpointsCheap(settings, cluster);
        if (!isEndless) {
            suggest(settings, cluster, CheckpointingOptions.CHECKPOINTING_TIMEOUT, CLOSING_TIMEOUT);
        }
        suggest(settings, cluster, BLOOM_FILTERS, true);
        suggest(settings, cluster, COMPRESSION, COMPRESSION_BY_LEVEL);
        return settings;
    }

    /** A model's checkpoint can take longer than the interval, and then the job would do nothing else. */
    private static void keepCheckpointsCheap(Configuration settings, ReadableConfig cluster) {
        suggest(settings, cluster, CheckpointingOptions.INCREMENTAL_CHECKPOINTS, true);
        settings.getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
                .ifPresent(interval -> suggest(
                        settings, cluster, CheckpointingOptions.MIN_PAUSE_BETWEEN_CHECKPOINTS, interval.dividedBy(2)));
    }

    /** Sets it unless the user or the cluster has. */
    private static <T> void suggest(Configuration settings, ReadableConfig cluster, ConfigOption<T> option, T value) {
        if (!settings.contains(option) && cluster.getOptional(option).isEmpty()) {
            settings.set(option, value);
        }
    }

    public static Configuration given(Arguments arguments) {
        Configuration settings = new Configuration();
        for (String setting : arguments.all(Options.FLINK)) {
            String[] parts = setting.split("=", 2);
            if (parts.length < 2 || parts[0].isBlank()) {
                throw new UsageException("-D takes a Flink setting as key=value");
            }
            settings.setString(parts[0].strip(), parts[1]);
        }
        return settings;
    }

    private static void check(Configuration settings, boolean transactional) {
        try {
            if (settings.get(ExecutionOptions.RUNTIME_MODE) != RuntimeExecutionMode.STREAMING) {
                throw new UsageException("-D execution.runtime-mode: only streaming mode keeps each key's order");
            }
            if (settings.getOptional(CheckpointingOptions.CHECKPOINTING_INTERVAL)
                            .orElse(Duration.ZERO)
                            .isZero()
                    && transactional) {
                throw new UsageException(
                        "exactly-once needs checkpoints: give --checkpoint-interval a length, or use --delivery at-least-once");
            }
        } catch (IllegalArgumentException e) {
            throw new UsageException("-D: " + e.getMessage(), e);
        }
    }
}
