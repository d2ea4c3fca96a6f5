package io.otol.flink.internal.cli.local;

import io.otol.flink.internal.endpoint.Location;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterJobClient;
import org.apache.flink.runtime.scheduler.stopwithsavepoint.StopWithSavepointStoppingException;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.FlinkRuntimeException;
import org.apache.flink.util.SerializedThrowable;

/** A job on the mini-cluster. */
public final class LocalJob {
    private static final int SAVEPOINT_ATTEMPTS = 3;

    private final SavepointFormatType savepointFormat;
    private final MiniCluster cluster;
    private final JobID id;
    private final CompletableFuture<JobResult> result;
    private final Liveness liveness;
    private boolean isCancelled;

    LocalJob(MiniCluster cluster, Liveness liveness, JobID id, SavepointFormatType savepointFormat) {
        this.liveness = liveness;
        this.savepointFormat = savepointFormat;
        this.cluster = cluster;
        this.id = id;
        result = liveness.guard(cluster.requestJobResult(id));
    }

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
            Throwable cause = failure.get().deserializeError(getClass().getClassLoader());
            // Flink does not say why a stop failed after its savepoint, as on a refused commit. The task knows.
            throw new ExecutionException(ExceptionUtils.findThrowable(cause, StopWithSavepointStoppingException.class)
                    .flatMap(stop -> failureOfTask())
                    .orElse(cause));
        }
        if (!result.join().isSuccess() && !isCancelled) {
            throw new ExecutionException(new FlinkRuntimeException("the job was cancelled, or its cluster has ended"));
        }
    }

    private Optional<Throwable> failureOfTask() {
        return StreamSupport.stream(
                        cluster.getExecutionGraph(id)
                                .join()
                                .getAllExecutionVertices()
                                .spliterator(),
                        false)
                .flatMap(task -> task.getCurrentExecutionAttempt().getFailureInfo().stream())
                .map(info -> info.getException().deserializeError(getClass().getClassLoader()))
                .findFirst();
    }

    /** Once it has ended. */
    public boolean wasCancelled() {
        return !result.join().isSuccess();
    }

    Map<String, ?> accumulated() {
        return result.join().getAccumulatorResults();
    }

    public JobClient client() {
        return new MiniClusterJobClient(
                id, cluster, getClass().getClassLoader(), MiniClusterJobClient.JobFinalizationBehavior.NOTHING);
    }

    public Optional<Throwable> restartCause() {
        if (status() != JobStatus.RESTARTING) {
            return Optional.empty();
        }
        return Optional.ofNullable(cluster.getExecutionGraph(id).join().getFailureInfo())
                .map(info -> info.getException().deserializeError(getClass().getClassLoader()));
    }

    /**
     * Commits what has been written, and returns the savepoint; empty if the job ended first.
     *
     * @throws ExecutionException with the reason, if none could be taken; the job is then cancelled
     */
    public Optional<Path> stop(Path folder, Duration patience) throws InterruptedException, ExecutionException {
        Instant deadline = Instant.now().plus(patience);
        int failures = 0;
        while (!awaitEnd(Duration.ofMillis(50))) {
            try {
                String savepoint = liveness.guard(cluster.stopWithSavepoint(
                                id, "file://" + folder.toAbsolutePath(), false, savepointFormat))
                        .get(
                                Math.max(
                                        1,
                                        Duration.between(Instant.now(), deadline)
                                                .toMillis()),
                                TimeUnit.MILLISECONDS);
                return Optional.of(Path.of(Location.withoutScheme(savepoint)));
            } catch (ExecutionException | TimeoutException e) {
                // A job that is still starting or restarting declines, and is asked again.
                failures += isRunning() && !String.valueOf(e.getMessage()).contains("Not all required tasks") ? 1 : 0;
                if (failures == SAVEPOINT_ATTEMPTS || Instant.now().isAfter(deadline)) {
                    cancel();
                    throw new ExecutionException(e);
                }
            }
        }
        return Optional.empty();
    }

    private boolean isRunning() {
        return status() == JobStatus.RUNNING;
    }

    private JobStatus status() {
        return cluster.getJobStatus(id)
                .exceptionally(gone -> JobStatus.FINISHED)
                .join();
    }

    /** Does nothing if it has ended. */
    public void cancel() {
        isCancelled = true;
        liveness.guard(cluster.cancelJob(id))
                .handle((done, alreadyEnded) -> true)
                .join();
    }
}
