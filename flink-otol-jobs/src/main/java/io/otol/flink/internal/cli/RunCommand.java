package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.local.CheckpointFolder;
import io.otol.flink.internal.cli.local.LocalCluster;
import io.otol.flink.internal.cli.local.LocalJob;
import io.otol.flink.internal.cli.local.Loopback;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.job.Destinations;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.report.Run;
import io.otol.flink.internal.output.report.TextSummary;
import io.otol.flink.internal.output.sink.WriteFailures;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.IllegalConfigurationException;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.FlinkRuntimeException;

/** Runs the job on a mini-cluster, and sees it to its end. */
final class RunCommand {
    private static final Duration TICK = Duration.ofMillis(200);
    private static final Duration SAVEPOINT_PATIENCE = Duration.ofMinutes(10);
    private static final Duration COMMIT_PATIENCE = Duration.ofSeconds(20);

    private final Console console;
    private final StopRequest stop;
    private final RunClaims claims;

    /** A job may reach its end although a stop was asked for. */
    private boolean isCutShort;

    boolean alwaysShowsProgress;

    RunCommand(Console console, StopRequest stop, RunClaims claims) {
        this.console = console;
        this.stop = stop;
        this.claims = claims;
    }

    int run(Arguments given) throws Exception {
        Arguments kept = withStateFolder(given);
        Optional<Path> restore = LocalRecovery.restorePoint(kept);
        Arguments arguments = restore.map(path -> kept.with(Options.FROM_SAVEPOINT, path.toString()))
                .orElse(kept);
        LearningJob job = plan(arguments);
        if (restore.isPresent() || arguments.has(Options.CHECKPOINT_DIR)) {
            console.say(restore.map(path -> "Resuming from " + path + ".")
                    .orElseGet(() -> "Nothing to resume from in " + arguments.get(Options.CHECKPOINT_DIR)
                            + ", so this is a new job."));
        }
        try (LocalExport export = new LocalExport(arguments, job, console)) {
            Run run = runToEnd(job, arguments, export);
            claims.forgetJobId();
            summarize(run, arguments);
            if (isCutShort) {
                return job.isEndless() || arguments.has(Options.CHECKPOINT_DIR) ? 0 : stop.status();
            }
            if (arguments.has(Options.CHECKPOINT_DIR)) {
                new CheckpointFolder(LocalRecovery.checkpointFolder(arguments)).supersedeAll();
                console.note(
                        "a run that reaches the end of its input keeps no checkpoint; --models and --warm-start carry its models on");
            }
            checkUsable(run);
            export.inputEnded();
            return Notices.hasFailed() ? 1 : 0;
        } catch (ExecutionException e) {
            if (Failures.find(e, WriteFailures.ReaderGoneException.class).isPresent()
                    && Destinations.hasLasting(arguments)) {
                throw new FlinkRuntimeException(
                        "the reader of standard output has gone, so the run is cut short and its other outputs are not finished");
            }
            throw e;
        }
    }

    private Arguments withStateFolder(Arguments given) {
        Path folder = StateFolder.byDefault(given).orElse(null);
        if (folder == null) {
            return StateFolder.withoutNone(given);
        }
        Arguments arguments = given.with(Options.CHECKPOINT_DIR, folder.toString());
        claims.takeStateFolder(arguments);
        console.say("The job keeps its state in " + folder.toAbsolutePath()
                + "; --checkpoint-dir names another folder, or none.");
        return arguments;
    }

    private Run runToEnd(LearningJob job, Arguments arguments, LocalExport export) throws Exception {
        try (LocalCluster cluster = start(job, arguments)) {
            Supplier<Run> watched = job.watch();
            LocalJob running = submit(job, arguments, cluster);
            follow(job, running, watched);
            Optional<Path> savepoint =
                    stop.isMade() ? halt(job, running, arguments, cluster, export) : Optional.empty();
            running.join();
            isCutShort = savepoint.isPresent() || running.wasCancelled();
            if (isCutShort) {
                export.stopped(savepoint);
            } else if (stop.isMade()) {
                console.say("The job reached its end before it could be stopped.");
            }
            return watched.get();
        }
    }

    private void summarize(Run run, Arguments arguments) {
        console.print(TextSummary.of(run));
        if (run.wouldGainFromGlobal()) {
            console.note("most keys have fewer than " + Totals.YOUNG
                    + " labels, which is little to learn from: --global lets them learn from each other");
        }
        if (arguments.find(Options.REPORT).orElse(null) instanceof Location.File report) {
            console.say("The report is in " + report.name() + ".");
        }
    }

    LearningJob plan(Arguments arguments) {
        LearningJob job = new LearningJob(arguments, console::note);
        job.readings().forEach(console::say);
        return job;
    }

    LocalCluster start(LearningJob job, Arguments arguments) throws Exception {
        OptionalInt port = arguments
                .find(Options.WEB_UI)
                .map(wanted -> OptionalInt.of(Loopback.freePort(wanted.intValue())))
                .orElse(OptionalInt.empty());
        stop.heed();
        LocalCluster cluster;
        try {
            cluster = new LocalCluster(job.settings(new Configuration()), port);
        } catch (IllegalArgumentException | IllegalConfigurationException e) {
            throw new UsageException("-D: " + e.getMessage(), e);
        }
        if (arguments.has(Options.WEB_UI)) {
            console.say("Flink's web UI is at " + cluster.webAddress());
        }
        return cluster;
    }

    private LocalJob submit(LearningJob job, Arguments arguments, LocalCluster cluster) throws Exception {
        StreamExecutionEnvironment env;
        try {
            env = cluster.environment(LocalRecovery.settings(job, arguments, cluster.scratch()));
        } catch (IllegalArgumentException | IllegalConfigurationException e) {
            throw new UsageException("-D: " + e.getMessage(), e);
        }
        job.addTo(env, false, () -> claims.jobId(arguments));
        return cluster.submit(env, job.name());
    }

    /** For a job that keeps neither state nor models. */
    Run execute(LearningJob job, Arguments arguments, LocalCluster cluster) throws Exception {
        Supplier<Run> watched = job.watch();
        LocalJob running = submit(job, arguments, cluster);
        follow(job, running, watched);
        if (stop.isMade()) {
            running.cancel();
        }
        running.join();
        return watched.get();
    }

    /** Until the job ends, or a stop is asked for. */
    private void follow(LearningJob job, LocalJob running, Supplier<Run> watched) throws Exception {
        while (!running.awaitEnd(TICK) && !stop.isMade()) {
            Throwable cause = running.restartCause().orElse(null);
            if (cause != null && Failures.isLasting(cause)) {
                running.cancel();
                throw new ExecutionException(cause);
            } else if (cause != null) {
                console.note("the job restarts from its last checkpoint after " + job.scrub(Failures.describe(cause)));
            }
            if (!(job.writesStandardOutput() && Console.outputIsTerminal())) {
                console.progress(progress(watched.get()), alwaysShowsProgress);
            }
        }
    }

    static void checkUsable(Run run) {
        if (run.digest().rejected.kinds.values().stream()
                .anyMatch(kind -> kind.reason().startsWith(Decoded.UNREADABLE))) {
            throw new UsageException("only the start of the input could be read");
        }
        if (run.totals().events + run.totals().repeated + run.totals().restated == 0) {
            throw new UsageException("nothing in " + run.input() + " was usable");
        }
    }

    private static String progress(Run run) {
        return run.learner() + ": " + Numbers.count(run.totals().events, "event") + ", "
                + Numbers.count(run.digest().rejected.count) + " rejected, mean loss " + Numbers.brief(run.loss());
    }

    /** Returns the savepoint, if one was taken. */
    private Optional<Path> halt(
            LearningJob job, LocalJob running, Arguments arguments, LocalCluster cluster, LocalExport export)
            throws InterruptedException {
        if (arguments.has(Options.CHECKPOINT_DIR)) {
            console.say("Stopping with a savepoint; Ctrl-C again to stop at once.");
            try {
                Optional<Path> savepoint = running.stop(LocalRecovery.checkpointFolder(arguments), SAVEPOINT_PATIENCE);
                savepoint.ifPresent(path -> console.say("The savepoint is in " + path));
                return savepoint;
            } catch (ExecutionException e) {
                throw new FlinkRuntimeException(
                        "no savepoint could be taken, and the last checkpoint stays: " + job.scrub(Failures.cause(e)));
            }
        }
        if (!export.isWantedAtStop() && !(LocalRecovery.takesCheckpoints(job) && job.isEndless())) {
            running.cancel();
            return Optional.empty();
        }
        console.say("Stopping. Without --checkpoint-dir the job cannot be resumed.");
        try {
            return running.stop(cluster.scratch(), export.isWantedAtStop() ? SAVEPOINT_PATIENCE : COMMIT_PATIENCE);
        } catch (ExecutionException e) {
            throw new FlinkRuntimeException(
                    "the job could not be stopped in good order, so what it wrote since its last checkpoint is not committed, and its models are not exported: "
                            + job.scrub(Failures.cause(e)));
        }
    }
}
