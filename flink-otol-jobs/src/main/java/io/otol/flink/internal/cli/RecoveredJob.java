package io.otol.flink.internal.cli;

import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectOutputStream;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.streaming.api.graph.StreamGraph;

/**
 * In Application Mode Flink runs {@code main} again when the JobManager fails over, and ends the cluster if that throws.
 * Yet it ignores the graph that it is given, and goes on with the job that it has recovered.
 */
final class RecoveredJob {
    private RecoveredJob() {}

    /** Hands Flink a graph that cannot be submitted, which it takes only if it has no need of it. */
    static boolean attach(StreamExecutionEnvironment env) {
        if (!"embedded".equals(env.getConfiguration().get(DeploymentOptions.TARGET))) {
            return false;
        }

        Unsubmittable sink = new Unsubmittable();
        env.fromSequence(0, 0).uid("otol-recovered-source").sinkTo(sink).uid("otol-recovered-sink");
        StreamGraph graph = env.getStreamGraph();
        sink.isSealed = true;
        try {
            env.executeAsync(graph);
            return true;
        } catch (Exception notRecovered) {
            return false;
        }
    }

    private static final class Unsubmittable extends DiscardingSink<Long> {
        private static final long serialVersionUID = 1L;

        private boolean isSealed;

        private void writeObject(ObjectOutputStream out) throws IOException {
            if (isSealed) {
                throw new NotSerializableException("there is no recovered job");
            }
            out.defaultWriteObject();
        }
    }
}
