package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.channel.Channels;
import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.output.encode.Encoders;
import io.otol.flink.internal.output.encode.LineEncoder;
import io.otol.flink.internal.output.encode.OutputForm;
import io.otol.flink.record.ModelExport;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.SupportsWriterState;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes models to an {@link ExportFile}. An endless job keeps each key's latest there, and any other replaces it at its end. Only
 * the first subtask writes, so send all models there.
 *
 * @param publishes false where the client sees the job end: only it knows that all other outputs were written too
 */
public record ExportSink(
        Location.File file,
        ExportFile.Family family,
        boolean isEndless,
        boolean keysExpire,
        boolean publishes,
        LineSink.Restore restore)
        implements Sink<ModelExport>, SupportsWriterState<ModelExport, FilePosition> {
    private static final long LEAST_PAUSE_MILLIS = 500;

    /** A merge rewrites the whole export and holds up learning, so the pause after one is this many times as long. */
    private static final int PAUSE_PER_MERGE = 20;

    @Override
    public SinkWriter<ModelExport> createWriter(WriterInitContext context) {
        return restoreWriter(context, List.of());
    }

    @Override
    public StatefulSinkWriter<ModelExport, FilePosition> restoreWriter(
            WriterInitContext context, Collection<FilePosition> restored) {
        if (context.getTaskInfo().getIndexOfThisSubtask() > 0) {
            return new LineSink<>(file, Channels.MODELS).restoreWriter(context, List.of());
        }
        try {
            ExportFile export = new ExportFile(file);
            FilePosition stored = restored.stream().findAny().orElse(null);
            if (stored == null) {
                export.discardDraft();
            }
            return isEndless ? new Merging(export, context) : new Replacing(export, resume(export, stored), context);
        } catch (IOException e) {
            throw WriteFailures.named(file, e);
        }
    }

    private OutputFile resume(ExportFile export, @Nullable FilePosition stored) throws IOException {
        if (FilePosition.NONE.equals(stored) && keysExpire) {
            // The stored job was endless, and the keys that have expired since it began are only in its export.
            export.carryOver(family);
            return OutputFile.appending(export.draft());
        }
        if (stored == null || stored.position() == 0) {
            return OutputFile.replacing(export.draft());
        }
        export.reopen(stored);
        if (!export.hasDraft()) {
            Notices.give("the draft of " + file.name()
                    + " is gone, so the export gets only the models from the checkpoint on");
        }
        return OutputFile.resuming(export.draft(), stored, new byte[0], restore.acceptsLoss());
    }

    @Override
    public SimpleVersionedSerializer<FilePosition> getWriterStateSerializer() {
        return new FilePosition.Serializer();
    }

    private LineWriter<ModelExport> linesOf(OutputFile draft, WriterInitContext context) {
        return new LineWriter<>(file, null, draft, Encoders.of(OutputForm.JSON, Channels.MODELS), context);
    }

    private final class Replacing implements StatefulSinkWriter<ModelExport, FilePosition> {
        private final ExportFile export;
        private final LineWriter<ModelExport> lines;
        private @Nullable List<FilePosition> last;

        Replacing(ExportFile export, OutputFile draft, WriterInitContext context) {
            this.export = export;
            lines = linesOf(draft, context);
        }

        @Override
        public void write(ModelExport model, Context context) {
            lines.write(model, context);
        }

        @Override
        public void flush(boolean endOfInput) {
            if (endOfInput) {
                last = lines.snapshotState(0);
                try {
                    if (publishes) {
                        export.publish();
                    }
                } catch (IOException e) {
                    throw WriteFailures.named(file, e);
                }
            }
        }

        @Override
        public List<FilePosition> snapshotState(long checkpoint) {
            return last != null ? last : lines.snapshotState(checkpoint);
        }

        @Override
        public void close() throws IOException {
            lines.close();
        }
    }

    /** It stores no position: a model that a restored job writes again takes its own place. */
    private final class Merging implements StatefulSinkWriter<ModelExport, FilePosition> {
        private final ExportFile export;
        private final org.apache.flink.api.common.operators.ProcessingTimeService clock;
        private final LineEncoder<ModelExport> encoder = Encoders.of(OutputForm.JSON, Channels.MODELS);
        private long pauseMillis = LEAST_PAUSE_MILLIS;

        /** Null while no merge is due. */
        private @Nullable OutputFile draft;

        Merging(ExportFile export, WriterInitContext context) throws IOException {
            this.export = export;
            clock = context.getProcessingTimeService();
            if (export.hasDraft()) {
                draft();
            }
        }

        @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
        private OutputStream draft() throws IOException {
            if (draft == null) {
                draft = OutputFile.appending(export.draft());
                clock.registerTimer(clock.getCurrentProcessingTime() + pauseMillis, time -> merge());
            }
            return draft.open();
        }

        @Override
        public void write(ModelExport model, Context context) {
            try {
                draft().write(encoder.line(model));
                draft().write('\n');
            } catch (IOException e) {
                throw WriteFailures.named(file, e);
            }
        }

        private void merge() {
            if (draft == null) {
                return;
            }
            long start = clock.getCurrentProcessingTime();
            try {
                draft.close();
                draft = null;
                export.merge(family);
            } catch (IOException e) {
                throw WriteFailures.named(file, e);
            }
            pauseMillis = Math.max(LEAST_PAUSE_MILLIS, PAUSE_PER_MERGE * (clock.getCurrentProcessingTime() - start));
        }

        @Override
        public void flush(boolean endOfInput) {
            if (endOfInput) {
                merge();
            }
        }

        @Override
        public List<FilePosition> snapshotState(long checkpoint) {
            try {
                if (draft != null) {
                    draft.sync();
                }
                return List.of(FilePosition.NONE);
            } catch (IOException e) {
                throw WriteFailures.named(file, e);
            }
        }

        @Override
        public void close() {
            WriteFailures.atClose(this::merge);
        }
    }
}
