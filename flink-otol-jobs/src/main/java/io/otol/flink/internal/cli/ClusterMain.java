package io.otol.flink.internal.cli;

import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.text.UsageException;
import java.util.List;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** What {@code flink run JOB.jar run ...} starts: the graph of {@code ./otol run}, on the cluster. */
public final class ClusterMain {
    private ClusterMain() {}

    /** Takes the words of {@code ./otol}, starting with {@code run}. */
    public static void main(String[] words) throws Exception {
        Console console = new Console();
        CommandParser parser = new CommandParser(Command.RUN);
        if (List.of(words).contains("--help")) {
            System.out.print(parser.help());
            return;
        }
        try {
            if (words.length == 0 || !words[0].equals(Command.RUN.word())) {
                throw new UsageException("on a cluster the command is run, as in: flink run JOB.jar run --input SRC");
            }
            submit(StateFolder.withoutNone(parser.parse(List.of(words).subList(1, words.length))), console);
        } catch (UsageException e) {
            if (RecoveredJob.attach(StreamExecutionEnvironment.getExecutionEnvironment())) {
                console.note("the recovered job goes on, although it could not be submitted now: " + e.getMessage());
                return;
            }
            console.say("otol: " + e.getMessage());
            // Not an exit: in application mode this is the JobManager's own JVM.
            UsageException bare = new UsageException(String.valueOf(e.getMessage()));
            bare.setStackTrace(new StackTraceElement[0]);
            throw bare;
        }
    }

    private static void submit(Arguments arguments, Console console) throws Exception {
        arguments.needs(Options.FROM_SAVEPOINT, false, "./otol run; on a cluster use flink run --fromSavepoint");
        arguments.needs(Options.WEB_UI, false, "./otol run; a cluster has its own");
        arguments.needs(Options.LOG, false, "./otol run; a cluster has its own");
        if (arguments.get(Options.INPUT) instanceof Location.Standard
                || arguments.find(Options.LABELS).orElse(null) instanceof Location.Standard) {
            throw new UsageException("a cluster cannot read standard input");
        }
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
        Arguments all = env.getConfiguration()
                .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
                .filter(path -> !path.isBlank())
                .map(path -> arguments.with(Options.FROM_SAVEPOINT, path))
                .orElse(arguments);
        LearningJob job = new LearningJob(all, console::note);
        job.readings().forEach(console::say);
        env.configure(job.settings(env.getConfiguration()));
        if (env.getCheckpointConfig().isCheckpointingEnabled()
                && env.getConfiguration()
                        .getOptional(CheckpointingOptions.CHECKPOINTS_DIRECTORY)
                        .isEmpty()) {
            console.note(
                    "without --checkpoint-dir or the cluster's own, checkpoints stay in the JobManager's memory and fail above 5 MB");
        }
        job.addTo(env, true, LearningJob::newId);
        env.execute(job.name());
    }
}
