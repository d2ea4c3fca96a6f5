package io.otol.flink.internal.cli;

import io.otol.flink.internal.cli.local.Savepoints;
import io.otol.flink.internal.cli.local.Scratch;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.job.LearningJob;
import io.otol.flink.internal.job.option.Arguments;
import io.otol.flink.internal.job.option.Options;
import io.otol.flink.internal.learn.Placement;
import io.otol.flink.internal.output.sink.ExportFile;
import io.otol.flink.internal.output.sink.WriteFailures;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The {@code --models} of a local run. Its file is replaced as the run's last act, so that a run which fails can be repeated. */
final class LocalExport implements AutoCloseable {
    private final Arguments arguments;
    private final LearningJob job;
    private final Console console;
    private final @Nullable ExportFile file;

    LocalExport(Arguments arguments, LearningJob job, Console console) throws IOException {
        this.arguments = arguments;
        this.job = job;
        this.console = console;
        file = ExportFile.at(arguments.find(Options.MODELS).orElse(null)).orElse(null);
    }

    /** A stop is the only end that an endless job or a pipe may have. Any other run is cut short by it, and its models replace no export. */
    boolean isWantedAtStop() {
        return arguments.has(Options.MODELS) && (job.isEndless() || job.readsPipe() || file == null || file.isEmpty());
    }

    void inputEnded() throws IOException {
        if (file != null) {
            publish(file, console);
        }
    }

    void stopped(Optional<Path> savepoint) throws Exception {
        Location models = arguments.find(Options.MODELS).orElse(null);
        if (models instanceof Location.Topic) {
            console.note("a stop adds no models to a topic; otol models --savepoint exports the latest");
        } else if (models != null && (savepoint.isEmpty() || !isWantedAtStop())) {
            console.note("the run was cut short, so "
                    + (file == null ? "it exports no models" : models.name() + " stays as it was"));
        } else if (file != null) {
            append(savepoint.orElseThrow(), file.draft());
            if (job.isEndless() && arguments.has(Options.STATE_TTL)) {
                // The keys that have expired are only in the export.
                file.merge(job.family());
            } else {
                publish(file, console);
            }
            if (!job.isEndless() && !job.readsPipe()) {
                console.note("the run was cut short, so the models in "
                        + file.file().name() + " have learned only the start of the input");
            }
        } else if (models != null) {
            Savepoints.exportModels(savepoint.orElseThrow(), Placement.DEFAULT_UID, Set.of(), models);
        }
    }

    private static void append(Path savepoint, Location.File draft) throws Exception {
        try (Scratch scratch = new Scratch()) {
            Path models = scratch.path().resolve("models");
            Savepoints.exportModels(savepoint, Placement.DEFAULT_UID, Set.of(), Location.parse(models.toString()));
            try (OutputStream out = Files.newOutputStream(draft.path(), StandardOpenOption.APPEND)) {
                Files.copy(models, out);
            } catch (IOException e) {
                throw WriteFailures.named(draft, e);
            }
        }
    }

    static void publish(ExportFile export, Console console) {
        try {
            if (!export.publish()) {
                console.note("there is no model to export, so " + export.file().name() + " is left as it was");
            }
        } catch (IOException e) {
            throw WriteFailures.named(export.file(), e);
        }
    }

    /** A job that can be resumed goes on with its draft. */
    @Override
    public void close() throws IOException {
        if (file != null && !(file.hasDraft() && arguments.has(Options.CHECKPOINT_DIR))) {
            file.discardDraft();
        }
    }
}
