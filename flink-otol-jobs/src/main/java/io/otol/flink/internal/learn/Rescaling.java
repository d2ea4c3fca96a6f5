package io.otol.flink.internal.learn;

import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.ReadableConfig;

/** Flink can run an operator with more subtasks than the job asks for: for an autoscaler, and in reactive mode. */
public final class Rescaling {
    private Rescaling() {}

    public static boolean isAllowedBy(ReadableConfig settings) {
        return settings.get(JobManagerOptions.SCHEDULER) == JobManagerOptions.SchedulerType.Adaptive
                || settings.getOptional(JobManagerOptions.SCHEDULER_MODE).isPresent()
                || !settings.get(PipelineOptions.PARALLELISM_OVERRIDES).isEmpty();
    }
}
