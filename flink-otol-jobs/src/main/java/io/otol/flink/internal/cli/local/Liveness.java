package io.otol.flink.internal.cli.local;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.concurrent.ExecutorThreadFactory;

/** Notices that the mini-cluster has lost its TaskManager to a fatal error. Flink only logs that, and its jobs wait for another for ever. */
final class Liveness {
    private static final long LOOK_EVERY_MILLIS = 200;

    /** One that has only missed its heartbeats is back within a few looks. */
    private static final int LOOKS = 15;

    /** Cancelling a job and closing its files takes far less. */
    private static final long CLOSING_SECONDS = 60;

    private final MiniCluster cluster;
    private final CompletableFuture<Void> death = new CompletableFuture<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(new ExecutorThreadFactory("otol-liveness"));
    private int misses;

    Liveness(MiniCluster cluster) {
        this.cluster = cluster;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A look throws nothing.
    void start() {
        timer.scheduleWithFixedDelay(this::look, LOOK_EVERY_MILLIS, LOOK_EVERY_MILLIS, TimeUnit.MILLISECONDS);
    }

    private void look() {
        try {
            misses = cluster.requestClusterOverview().join().getNumTaskManagersConnected() > 0 ? 0 : misses + 1;
        } catch (RuntimeException noAnswer) {
            misses++;
        }
        if (misses == LOOKS) {
            death.complete(null);
        }
    }

    /** The same future, which also fails once the cluster is dead. */
    @SuppressWarnings("FutureReturnValueIgnored") // Completing it cannot fail.
    <T> CompletableFuture<T> guard(CompletableFuture<T> answer) {
        CompletableFuture<T> guarded = answer.copy();
        death.thenRun(() -> guarded.completeExceptionally(new FlinkRuntimeException(
                "the local TaskManager has ended on a fatal error, as when a task cannot be cancelled")));
        return guarded;
    }

    void awaitUnlessDead(CompletableFuture<Void> closing) {
        timer.shutdown();
        CompletableFuture.anyOf(closing, death)
                .completeOnTimeout(null, CLOSING_SECONDS, TimeUnit.SECONDS)
                .join();
    }
}
