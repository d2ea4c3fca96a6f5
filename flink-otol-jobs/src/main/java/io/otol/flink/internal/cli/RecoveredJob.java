package io.otol.flink.internal.cli;

import java.net.URL;
import java.util.List;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.PipelineOptionsInternal;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;

/**
 * In Application Mode Flink runs {@code main} again when the JobManager fails over, and ends the cluster if that throws.
 * Yet it ignores the graph that it is given, and goes on with the job that it has recovered.
 */
final class RecoveredJob {
    private RecoveredJob() {}

    /** Hands Flink a graph that cannot be submitted, which it takes only if it has no need of it. */
    static boolean attach(StreamExecutionEnvironment env) {
        String id = env.getConfiguration().get(PipelineOptionsInternal.PIPELINE_FIXED_JOB_ID);
        if (id == null || !"embedded".equals(env.getConfiguration().get(DeploymentOptions.TARGET))) {
            return false;
        }
        try {
            env.executeAsync(new Unsubmittable(env, JobID.fromHexString(id)));
            return true;
        } catch (Exception notRecovered) {
            return false;
        }
    }

    private static final class Unsubmittable extends StreamGraph {
        private static final long serialVersionUID = 1L;
        private final JobID id;

        Unsubmittable(StreamExecutionEnvironment env, JobID id) {
            super(new Configuration(), env.getConfig(), env.getCheckpointConfig(), SavepointRestoreSettings.none());
            this.id = id;
            setJobName("otol");
        }

        /** Flink 2.3 would derive another id from the name, and the recovered job's name is not known here. */
        @Override
        public JobID getJobID() {
            return id;
        }

        /**
         * Flink calls this before it counts the job as submitted. A later failure would defeat {@code
         * submit-failed-job-on-application-error}, which acts only if nothing was submitted.
         */
        @Override
        public void setClasspath(List<URL> paths) {
            throw new IllegalStateException("there is no recovered job");
        }
    }
}
