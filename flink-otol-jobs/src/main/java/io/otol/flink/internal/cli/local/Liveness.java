package io.otol.flink.internal.cli.local;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.util.FlinkRuntimeException;

/** Notices that the mini-cluster has lost its TaskManager to a fatal error. Flink only logs that, and its jobs wait for another for ever. */
final class Liveness {
    private static final Executor LATER = CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS);

    /** One that has only missed its heartbeats is back within a few looks. */
    private static final int LOOKS = 15;

    /** Cancelling a job and closing its files takes far less. */
    private static final long CLOSING_SECONDS = 60;

    private final MiniCluster cluster;
    private final CompletableFuture<Void> death = new CompletableFuture<>();
    private volatile boolean isClosing;

    Liveness(MiniCluster cluster) {
        this.cluster = cluster;
    }

    void start() {
        look(0);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Each outcome is handled.
    private void look(int misses) {
        if (misses == LOOKS) {
            death.complete(null);
        } else if (!isClosing) {
            CompletableFuture.supplyAsync(cluster::requestClusterOverview, LATER)
                    .thenCompose(overview -> overview)
                    .whenComplete((overview, failure) ->
                            look(failure == null && overview.getNumTaskManagersConnected() > 0 ? 0 : misses + 1));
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
        isClosing = true;
        CompletableFuture.anyOf(closing, death)
                .completeOnTimeout(null, CLOSING_SECONDS, TimeUnit.SECONDS)
                .join();
    }
}
