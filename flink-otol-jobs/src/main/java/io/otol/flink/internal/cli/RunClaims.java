package io.otol.flink.internal.cli;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.cli.local.Claim;
import io.otol.flink.internal.cli.local.LauncherScratch;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.output.sink.ExportFile;
import io.otol.flink.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one local run has to itself until it ends: its state's folder, its export, and its transactional ids. */
final class RunClaims implements AutoCloseable {
    private static final String LOCK = ".lock";

    private final List<Claim> claims = new ArrayList<>();

    /** Those that were made for a lock. They go again if nothing else is put there. */
    private final Deque<Path> madeFolders = new ArrayDeque<>();

    /** The one that holds the job's id. */
    private @Nullable Claim identity;

    void takeExport(Arguments arguments) throws IOException {
        ExportFile export =
                ExportFile.at(arguments.find(Options.MODELS).orElse(null)).orElse(null);
        if (export != null) {
            take(
                    export.beside("lock"),
                    "--models: another run is writing " + export.file().name() + "; let it end, or name another file");
        }
    }

    void takeStateFolder(Arguments arguments) {
        if (identity == null && arguments.has(Options.CHECKPOINT_DIR)) {
            Path folder = LocalRecovery.checkpointFolder(arguments);
            identity = take(
                    folder.resolve(LOCK),
                    "another run keeps its state in " + folder
                            + "; stop it, or give this one its own --checkpoint-dir");
        }
    }

    private Claim take(Path lock, String refusal) {
        try {
            makeFolder(requireNonNull(lock.toAbsolutePath().getParent()));
            Claim claim = Claim.of(lock).orElseThrow(() -> new UsageException(refusal));
            claims.add(claim);
            return claim;
        } catch (IOException e) {
            throw new UsageException("cannot write in the folder " + lock.getParent() + ": " + Failures.cause(e), e);
        }
    }

    private void makeFolder(Path folder) throws IOException {
        if (!Files.exists(folder)) {
            makeFolder(requireNonNull(folder.getParent()));
            madeFolders.push(Files.createDirectories(folder));
        }
    }

    /**
     * For the job's transactions. A run that is killed leaves one open, which hides all later records of its topic until it times
     * out. So the next run with the same state or the same outputs takes the id over, and thereby aborts it.
     */
    String jobId(Arguments arguments) {
        String outputs = StateFolder.digest(
                Stream.concat(Stream.of(System.getProperty("user.name")), StateFolder.topicOutputs(arguments)));
        try {
            for (int slot = 0; identity == null; slot++) {
                identity = Claim.of(LauncherScratch.shared().resolve("otol-" + outputs + "-" + slot + LOCK))
                        .orElse(null);
                Optional.ofNullable(identity).ifPresent(claims::add);
            }
            return identity.id();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The job has ended in good order, with no transaction open. */
    void forgetJobId() throws IOException {
        if (identity != null) {
            identity.forgetId();
        }
    }

    @Override
    public void close() throws IOException {
        for (Claim claim : claims) {
            claim.close();
        }
        madeFolders.forEach(folder -> folder.toFile().delete());
    }
}
