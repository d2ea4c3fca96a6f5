package io.otol.flink.internal.output.sink;

import io.otol.flink.internal.channel.Channel;
import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.output.encode.Encoders;
import io.otol.flink.internal.output.encode.LineEncoder;
import io.otol.flink.internal.output.encode.OutputForm;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.SupportsWriterState;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/**
 * Writes records, one to a line, to one file or to standard output, exactly once if that is a plain file. Only the first subtask
 * writes, so send all records there.
 */
public record LineSink<T>(Location location, Channel<T> channel, OutputForm form, Restore restore)
        implements Sink<T>, SupportsWriterState<T, FilePosition> {

    /**
     * @param isResumed whether the job starts from a savepoint or a checkpoint, which Flink tells only the operators that are in it
     * @param acceptsLoss whether a file that has changed since then is appended to
     */
    public record Restore(boolean isResumed, boolean acceptsLoss) implements Serializable {
        public static final Restore NEW_JOB = new Restore(false, false);
    }

    public LineSink(Location location, Channel<T> channel) {
        this(location, channel, OutputForm.JSON, Restore.NEW_JOB);
    }

    @Override
    public SinkWriter<T> createWriter(WriterInitContext context) {
        return restoreWriter(context, List.of());
    }

    @Override
    public StatefulSinkWriter<T, FilePosition> restoreWriter(
            WriterInitContext context, Collection<FilePosition> restored) {
        LineEncoder<T> encoder = Encoders.of(form, channel);
        if (!(location instanceof Location.File file) || context.getTaskInfo().getIndexOfThisSubtask() > 0) {
            return new LineWriter<>(location, null, null, encoder, context);
        }
        try {
            if (!file.isPlain()) {
                return new LineWriter<>(location, new FileOutputStream(file.absolute(), true), null, encoder, context);
            }
            OutputFile plain = restored.isEmpty() && !restore.isResumed
                    ? OutputFile.replacing(file)
                    : OutputFile.resuming(
                            file,
                            restored.stream().findAny().orElse(FilePosition.NONE),
                            encoder.header(),
                            restore.acceptsLoss);
            return new LineWriter<>(location, null, plain, encoder, context);
        } catch (IOException e) {
            throw WriteFailures.named(location, e);
        }
    }

    @Override
    public SimpleVersionedSerializer<FilePosition> getWriterStateSerializer() {
        return new FilePosition.Serializer();
    }
}
