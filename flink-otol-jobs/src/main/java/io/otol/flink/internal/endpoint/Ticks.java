package io.otol.flink.internal.endpoint;

import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.util.function.ThrowingRunnable;

/** Repeats a task of an operator. Flink's own repeating timers pile up while the operator is busy, and a stall would then pass for silence. */
public final class Ticks {
    private Ticks() {}

    @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
    public static void every(long millis, ProcessingTimeService timers, ThrowingRunnable<Exception> task) {
        timers.registerTimer(timers.getCurrentProcessingTime() + millis, time -> {
            task.run();
            every(millis, timers, task);
        });
    }
}
