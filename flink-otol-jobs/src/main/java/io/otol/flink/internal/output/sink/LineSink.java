package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.output.encode.LineEncoder;
import io.otol.flink.internal.output.encode.OutputForm;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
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
 * Writes records, one to a line, to one file or to standard output, exactly once if that is a plain file. Only the first subtask
 * writes, so send all records there.
 */
public final class LineSink<T> implements Sink<T>, SupportsWriterState<T, FilePosition> {
    private static final long serialVersionUID = 1L;
    private static final int BUFFER = 1 << 16;
    private static final long FLUSH_MILLIS = 100;

    private final Location location;
    private final Channel<T> channel;
    private final OutputForm form;
    private final boolean acceptsLoss;

    public LineSink(Location location, Channel<T> channel) {
        this(location, channel, OutputForm.JSON, false);
    }

    /** @param acceptsLoss whether a file that has changed since the checkpoint is appended to */
    public LineSink(Location location, Channel<T> channel, OutputForm form, boolean acceptsLoss) {
        this.form = form;
        this.location = location;
        this.channel = channel;
        this.acceptsLoss = acceptsLoss;
    }

    @Override
    public SinkWriter<T> createWriter(WriterInitContext context) throws IOException {
        return restoreWriter(context, List.of());
    }

    @Override
    public StatefulSinkWriter<T, FilePosition> restoreWriter(
            WriterInitContext context, Collection<FilePosition> restored) throws IOException {
        if (!(location instanceof Location.File file) || context.getTaskInfo().getIndexOfThisSubtask() > 0) {
            return new Writer(null, null, isFirstWriter(context), context);
        }
        try {
            Files.createDirectories(file.path().getParent());
            if (Files.exists(file.path()) && !Files.isRegularFile(file.path())) {
                return new Writer(new FileOutputStream(file.absolute(), true), null, isFirstWriter(context), context);
            }
            OutputFile plain = new OutputFile(file);
            try {
                plain.resume(
                        restored.stream()
                                .filter(stored -> stored.file().equals(file.absolute()))
                                .findAny()
                                .orElse(FilePosition.NONE),
                        form.encoder(channel).header(),
                        acceptsLoss);
            } catch (IOException | RuntimeException e) {
                plain.close();
                throw e;
            }
            return new Writer(plain.stream(), plain, plain.isEmpty(), context);
        } catch (IOException e) {
            throw WriteFailures.named(location, e);
        }
    }

    @Override
    public SimpleVersionedSerializer<FilePosition> getWriterStateSerializer() {
        return new FilePosition.Serializer();
    }

    private static boolean isFirstWriter(WriterInitContext context) {
        return context.getTaskInfo().getIndexOfThisSubtask() == 0
                && context.getTaskInfo().getAttemptNumber() == 0;
    }

    private final class Writer implements StatefulSinkWriter<T, FilePosition> {
        private final @Nullable OutputStream file;
        private final @Nullable OutputFile plain;
        private final org.apache.flink.api.common.operators.ProcessingTimeService clock;
        private final LineEncoder<T> encoder = form.encoder(channel);
        private final ByteArrayOutputStream lines = new ByteArrayOutputStream(2 * BUFFER);
        private boolean flushIsDue;

        Writer(
                @Nullable OutputStream file,
                @Nullable OutputFile plain,
                boolean needsHeader,
                WriterInitContext context) {
            if (needsHeader && encoder.header().length > 0) {
                lines.writeBytes(encoder.header());
                lines.write('\n');
            }
            this.file = file;
            this.plain = plain;
            clock = context.getProcessingTimeService();
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
        public void write(T value, Context context) {
            lines.writeBytes(encoder.line(value));
            lines.write('\n');
            if (lines.size() >= BUFFER) {
                flush(false);
            } else if (!flushIsDue) {
                flushIsDue = true;
                clock.registerTimer(clock.getCurrentProcessingTime() + FLUSH_MILLIS, time -> {
                    flushIsDue = false;
                    flush(false);
                });
            }
        }

        /** In one write of whole lines, since several sinks may share standard output. */
        @Override
        public void flush(boolean endOfInput) {
            try {
                lines.writeTo(file != null ? file : System.out);
                if (file == null && lines.size() > 0) {
                    WriteFailures.checkStandardOutput();
                }
            } catch (IOException e) {
                throw WriteFailures.named(location, e);
            } finally {
                lines.reset();
            }
        }

        @Override
        public List<FilePosition> snapshotState(long checkpoint) {
            flush(false);
            try {
                return plain == null ? List.of() : List.of(plain.sync());
            } catch (IOException e) {
                throw WriteFailures.named(location, e);
            }
        }

        @Override
        public void close() throws IOException {
            if (file != null) {
                try (Closeable open = plain != null ? plain : file) {
                    flush(false);
                }
            }
        }
    }
}
