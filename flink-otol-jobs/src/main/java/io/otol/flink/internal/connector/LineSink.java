package io.otol.flink.internal.connector;

import io.otol.flink.internal.encode.JsonLine;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.SupportsWriterState;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.jspecify.annotations.Nullable;

/**
 * Writes JSON Lines to one plain file or to standard output. On a restore it cuts the file back to its length at the
 * checkpoint, so that no line stands twice. Give it a parallelism of 1.
 */
public final class LineSink<T> implements Sink<T>, SupportsWriterState<T, LineSink.Written> {
    private static final long serialVersionUID = 1L;
    private static final int BUFFER = 1 << 16;
    private static final long FLUSH_MILLIS = 100;

    private final Location location;
    private final JsonLine.Fields<T> fields;

    public record Written(String file, long bytes) {}

    /** Whoever read standard output has gone, as {@code head} does. */
    public static final class ReaderGoneException extends IOException {
        private static final long serialVersionUID = 1L;
    }

    public LineSink(Location location, JsonLine.Fields<T> fields) {
        this.location = location;
        this.fields = fields;
    }

    @Override
    public SinkWriter<T> createWriter(WriterInitContext context) throws IOException {
        return restoreWriter(context, List.of());
    }

    @Override
    public StatefulSinkWriter<T, Written> restoreWriter(WriterInitContext context, Collection<Written> restored)
            throws IOException {
        if (!(location instanceof Location.File file)) {
            return new Writer(null, "", context);
        }
        Files.createDirectories(file.path().getParent());
        FileOutputStream out = new FileOutputStream(file.absolute(), true);
        if (!Files.isRegularFile(file.path())) {
            return new Writer(out, "", context);
        }
        out.getChannel()
                .truncate(restored.stream()
                        .filter(written -> written.file.equals(file.absolute()))
                        .mapToLong(Written::bytes)
                        .findAny()
                        .orElse(0));
        return new Writer(out, file.absolute(), context);
    }

    @Override
    public SimpleVersionedSerializer<Written> getWriterStateSerializer() {
        return new PositionSerializer<>(Written::new, Written::file, Written::bytes);
    }

    private final class Writer implements StatefulSinkWriter<T, Written> {
        private final @Nullable FileOutputStream file;
        private final String regularPath;
        private final org.apache.flink.api.common.operators.ProcessingTimeService clock;
        private final JsonLine line = new JsonLine();
        private final ByteArrayOutputStream lines = new ByteArrayOutputStream(2 * BUFFER);
        private boolean flushIsDue;

        Writer(@Nullable FileOutputStream file, String regularPath, WriterInitContext context) {
            this.file = file;
            this.regularPath = regularPath;
            clock = context.getProcessingTimeService();
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
        public void write(T value, Context context) throws IOException {
            lines.writeBytes(line.of(value, fields));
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
        public void flush(boolean endOfInput) throws IOException {
            lines.writeTo(file != null ? file : System.out);
            lines.reset();
            if (file == null && System.out.checkError()) {
                throw new SuppressRestartsException(new ReaderGoneException());
            }
        }

        @Override
        public List<Written> snapshotState(long checkpoint) throws IOException {
            flush(false);
            if (file == null || regularPath.isEmpty()) {
                return List.of();
            }
            file.getFD().sync();
            return List.of(new Written(regularPath, file.getChannel().size()));
        }

        @Override
        public void close() throws IOException {
            if (file != null) {
                try (file) {
                    lines.writeTo(file);
                }
            }
        }
    }
}
