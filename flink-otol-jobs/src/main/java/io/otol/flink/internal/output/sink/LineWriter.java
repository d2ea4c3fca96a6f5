package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.output.encode.LineEncoder;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.jspecify.annotations.Nullable;

/** Buffers whole lines for a plain file, a device or standard output. It writes nothing until the job is seen to run. */
final class LineWriter<T> implements StatefulSinkWriter<T, FilePosition> {
    private static final int BUFFER = 1 << 16;
    private static final long FLUSH_MILLIS = 100;

    /** A job that has neither a line nor a checkpoint by then is taken to run, so that an earlier run's lines do not pass for its own. */
    private static final long START_MILLIS = 10_000;

    private final Location location;
    private final @Nullable OutputStream device;
    private final @Nullable OutputFile plain;
    private final LineEncoder<T> encoder;
    private final org.apache.flink.api.common.operators.ProcessingTimeService clock;
    private final ByteArrayOutputStream lines = new ByteArrayOutputStream(2 * BUFFER);
    private boolean flushIsDue;

    /** With neither a device nor a plain file, it writes to standard output. */
    LineWriter(
            Location location,
            @Nullable OutputStream device,
            @Nullable OutputFile plain,
            LineEncoder<T> encoder,
            WriterInitContext context) {
        this.location = location;
        this.device = device;
        this.plain = plain;
        this.encoder = encoder;
        clock = context.getProcessingTimeService();
        boolean needsHeader = plain != null
                ? plain.startsEmpty()
                : context.getTaskInfo().getIndexOfThisSubtask() == 0
                        && context.getTaskInfo().getAttemptNumber() == 0;
        if (needsHeader && encoder.header().length > 0) {
            lines.writeBytes(encoder.header());
            lines.write('\n');
        }
        flushAfter(START_MILLIS);
    }

    @Override
    public void write(T value, Context context) {
        lines.writeBytes(encoder.line(value));
        lines.write('\n');
        if (lines.size() >= BUFFER) {
            flush(false);
        } else if (!flushIsDue) {
            flushIsDue = true;
            flushAfter(FLUSH_MILLIS);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A timer that throws fails the task.
    private void flushAfter(long millis) {
        clock.registerTimer(clock.getCurrentProcessingTime() + millis, time -> {
            flushIsDue = false;
            flush(false);
        });
    }

    /** In one write of whole lines, since several sinks may share standard output. */
    @Override
    public void flush(boolean endOfInput) {
        try {
            OutputStream out = plain != null ? plain.open() : device;
            lines.writeTo(out != null ? out : System.out);
            if (out == null && lines.size() > 0) {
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
    public void close() {
        WriteFailures.atClose(() -> {
            try (Closeable file = plain != null ? plain : device) {
                if (file != null && flushIsDue) {
                    flush(false);
                }
            }
        });
    }
}
