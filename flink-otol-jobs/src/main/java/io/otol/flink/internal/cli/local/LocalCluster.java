package io.otol.flink.internal.cli.local;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ClusterOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.configuration.ResourceManagerOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.rpc.RpcSystem;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.util.Reference;

/** Flink's mini-cluster on loopback, with its files in a scratch folder. */
public final class LocalCluster implements AutoCloseable {
    private static final Duration REGISTRATION_PAUSE = Duration.ofMillis(100);

    private final Scratch scratch = new Scratch();
    private final Configuration base = new Configuration();
    private final MiniCluster cluster;
    private final Liveness liveness;

    public LocalCluster(Configuration settings) throws Exception {
        this(settings, OptionalInt.empty());
    }

    /** @param webPort of the web UI and the REST API; empty for neither */
    public LocalCluster(Configuration settings, OptionalInt webPort) throws Exception {
        Stream.of(
                        RestOptions.ADDRESS,
                        RestOptions.BIND_ADDRESS,
                        JobManagerOptions.ADDRESS,
                        JobManagerOptions.BIND_HOST,
                        TaskManagerOptions.HOST,
                        TaskManagerOptions.BIND_HOST)
                .forEach(option -> base.set(option, Loopback.HOST));
        base.set(RestOptions.BIND_PORT, Integer.toString(webPort.orElse(0)));
        // A TaskManager that stays unregistered is taken for dead, so it must not wait long to try again.
        base.set(ClusterOptions.ERROR_REGISTRATION_DELAY, REGISTRATION_PAUSE);
        base.set(ClusterOptions.REFUSED_REGISTRATION_DELAY, REGISTRATION_PAUSE);
        // Flink would wait for more requests for slots, which only a large cluster gains from.
        base.set(ResourceManagerOptions.REQUIREMENTS_CHECK_DELAY, Duration.ZERO);
        base.set(WebOptions.SUBMIT_ENABLE, false);
        base.set(CoreOptions.TMP_DIRS, scratch.path().toString());
        base.set(WebOptions.TMP_DIR, scratch.path().toString());
        base.set(
                CheckpointingOptions.CHECKPOINTS_DIRECTORY,
                "file://" + scratch.path().resolve("checkpoints"));
        base.set(CoreOptions.DEFAULT_PARALLELISM, 1);
        try {
            Configuration all = new Configuration(base);
            all.addAll(settings);
            int slots = all.get(PipelineOptions.PARALLELISM_OVERRIDES).values().stream()
                    .map(subtasks -> Integer.valueOf(subtasks.strip()))
                    .reduce(all.get(CoreOptions.DEFAULT_PARALLELISM), Math::max);
            // Each pair of subtasks needs its buffers, and Flink's local default covers only a few.
            MemorySize network = MemorySize.ofMebiBytes(16 + 4L * slots + slots * (long) slots / 4);
            all.set(
                    TaskManagerOptions.NETWORK_MEMORY_MIN,
                    all.getOptional(TaskManagerOptions.NETWORK_MEMORY_MIN).orElse(network));
            all.set(
                    TaskManagerOptions.NETWORK_MEMORY_MAX,
                    all.getOptional(TaskManagerOptions.NETWORK_MEMORY_MAX).orElse(network));
            // RocksDB crawls on a million keys with Flink's local 128 MB for all slots. It takes only what it uses.
            all.set(
                    TaskManagerOptions.MANAGED_MEMORY_SIZE,
                    all.getOptional(TaskManagerOptions.MANAGED_MEMORY_SIZE)
                            .orElse(MemorySize.ofMebiBytes(256L * Math.min(slots, 8))));
            MiniClusterConfiguration shape = new MiniClusterConfiguration.Builder()
                    .setConfiguration(all)
                    .setNumTaskManagers(1)
                    .setNumSlotsPerTaskManager(slots)
                    .setCommonBindAddress(Loopback.HOST)
                    .build();
            Supplier<Reference<RpcSystem>> rpc = () -> Reference.borrowed(SharedRpc.SYSTEM);
            cluster = webPort.isPresent() ? new MiniCluster(shape, rpc) : new NoRestCluster(shape, rpc);
            liveness = new Liveness(cluster);
            cluster.start();
            liveness.start();
        } catch (Exception e) {
            scratch.close();
            throw e;
        }
    }

    /** A folder that goes when the cluster is closed. */
    public Path scratch() {
        return scratch.path();
    }

    public URI webAddress() {
        return cluster.getRestAddress().join();
    }

    /** For a job with these settings on top of the cluster's. */
    public StreamExecutionEnvironment environment(Configuration settings) {
        Configuration all = new Configuration(base);
        all.addAll(settings);
        return new StreamExecutionEnvironment(all);
    }

    /** Starts the job, and does not wait for it. */
    public LocalJob submit(StreamExecutionEnvironment env, String name) {
        StreamGraph graph = env.getStreamGraph();
        graph.setJobName(name);
        return submit(graph, env.getConfiguration());
    }

    public LocalJob submit(StreamGraph graph, ReadableConfig settings) {
        JobGraph job = graph.getJobGraph(Thread.currentThread().getContextClassLoader(), null);
        settings.getOptional(PipelineOptions.JARS)
                .orElse(List.of())
                .forEach(jar -> job.addJar(new org.apache.flink.core.fs.Path(jar)));
        return new LocalJob(
                cluster,
                liveness,
                cluster.submitJob(job).join().getJobID(),
                // ForSt cannot write the format that all other backends share.
                settings.get(StateBackendOptions.STATE_BACKEND)
                                .toLowerCase(Locale.ROOT)
                                .contains("forst")
                        ? SavepointFormatType.NATIVE
                        : SavepointFormatType.CANONICAL);
    }

    /** Loading Flink's RPC classes is most of a start, so the clusters of one JVM share them. */
    private static final class SharedRpc {
        static final RpcSystem SYSTEM = RpcSystem.load();

        static {
            Runtime.getRuntime().addShutdownHook(new Thread(SYSTEM::close));
        }
    }

    @Override
    public void close() {
        try (scratch) {
            // A task that could not be cancelled keeps the cluster from ever closing.
            liveness.awaitUnlessDead(cluster.closeAsync());
        }
    }
}
