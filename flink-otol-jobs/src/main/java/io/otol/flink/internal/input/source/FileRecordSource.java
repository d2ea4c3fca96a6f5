package io.otol.flink.internal.input.source;

import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.schema.Schema;
import java.util.List;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file or pipe from its start to its end with one reader, so that it is learned in its own order. A
 * restored job knows the file by its content, and reads another one from its start.
 *
 * @param acceptsLoss whether a file that has changed since the checkpoint is read again from its start
 * @param mustFinish whether it is a loss to leave the stored job's file for another
 */
public record FileRecordSource(Location location, Schema schema, boolean acceptsLoss, boolean mustFinish)
        implements Source<Decoded, FilePosition, FilePosition> {

    @Override
    public Boundedness getBoundedness() {
        return Boundedness.BOUNDED;
    }

    /** Flink may run more subtasks than were asked for. It hands a single restored position to the first. */
    @Override
    public SourceReader<Decoded, FilePosition> createReader(SourceReaderContext context) {
        return new FileRecordReader(location, schema, acceptsLoss, mustFinish, context.getIndexOfSubtask() == 0);
    }

    @Override
    public SplitEnumerator<FilePosition, FilePosition> createEnumerator(SplitEnumeratorContext<FilePosition> context) {
        return new NothingToAssign(context);
    }

    @Override
    public SplitEnumerator<FilePosition, FilePosition> restoreEnumerator(
            SplitEnumeratorContext<FilePosition> context, FilePosition unused) {
        return createEnumerator(context);
    }

    @Override
    public SimpleVersionedSerializer<FilePosition> getSplitSerializer() {
        return new FilePosition.Serializer();
    }

    @Override
    public SimpleVersionedSerializer<FilePosition> getEnumeratorCheckpointSerializer() {
        return getSplitSerializer();
    }

    private record NothingToAssign(SplitEnumeratorContext<FilePosition> context)
            implements SplitEnumerator<FilePosition, FilePosition> {
        @Override
        public void start() {}

        @Override
        public void handleSplitRequest(int subtask, @Nullable String host) {}

        @Override
        public void addSplitsBack(List<FilePosition> splits, int subtask) {}

        @Override
        public void addReader(int subtask) {
            context.signalNoMoreSplits(subtask);
        }

        @Override
        public FilePosition snapshotState(long checkpoint) {
            return FilePosition.NONE;
        }

        @Override
        public void close() {}
    }
}
