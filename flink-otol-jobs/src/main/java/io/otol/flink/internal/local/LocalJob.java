package io.otol.flink.internal.local;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.api.common.time.Deadline;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.messages.Acknowledge;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.util.SerializedThrowable;

/** A job on the mini-cluster. */
public final class LocalJob {
    private final MiniCluster cluster;
    private final JobID id;
    private final CompletableFuture<JobResult> result;

    LocalJob(MiniCluster cluster, JobID id) {
        this.cluster = cluster;
        this.id = id;
        result = cluster.requestJobResult(id);
    }

    /** Returns whether it has ended by then. */
    public boolean awaitEnd(Duration patience) throws InterruptedException, ExecutionException {
        try {
            return result.get(patience.toMillis(), TimeUnit.MILLISECONDS) != null;
        } catch (TimeoutException e) {
            return false;
        }
    }

    /** Waits for its end, and throws what made it fail. */
    public void join() throws ExecutionException {
        Optional<SerializedThrowable> failure = result.join().getSerializedThrowable();
        if (failure.isPresent()) {
            throw new ExecutionException(
                    failure.get().deserializeError(getClass().getClassLoader()));
        }
    }

    /** Why it is restarting, if it is. */
    public Optional<Throwable> restartCause() {
        if (cluster.getJobStatus(id).exceptionally(gone -> JobStatus.FINISHED).join() != JobStatus.RESTARTING) {
            return Optional.empty();
        }
        return Optional.ofNullable(cluster.getExecutionGraph(id).join().getFailureInfo())
                .map(info -> info.getException().deserializeError(getClass().getClassLoader()));
    }

    /** Commits what has been written, and returns the savepoint; empty if none could be taken, and it was cancelled. */
    public Optional<Path> stop(Path folder, Duration patience) throws InterruptedException, ExecutionException {
        Deadline deadline = Deadline.fromNow(patience);
        // A job that is still starting or restarting declines.
        while (deadline.hasTimeLeft() && !awaitEnd(Duration.ofMillis(50))) {
            String savepoint = cluster.stopWithSavepoint(
                            id, "file://" + folder.toAbsolutePath(), false, SavepointFormatType.CANONICAL)
                    .orTimeout(Math.max(1, deadline.timeLeft().toMillis()), TimeUnit.MILLISECONDS)
                    .exceptionally(declined -> "")
                    .join();
            if (!savepoint.isEmpty()) {
                return Optional.of(Path.of(savepoint.replaceFirst("^file:", "")));
            }
        }
        cancel();
        return Optional.empty();
    }

    public void cancel() {
        cluster.cancelJob(id).exceptionally(alreadyEnded -> Acknowledge.get()).join();
    }
}
