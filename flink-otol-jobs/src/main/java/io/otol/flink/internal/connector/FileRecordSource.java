package io.otol.flink.internal.connector;

import io.otol.flink.internal.decode.Decoded;
import io.otol.flink.internal.decode.Schema;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/** Reads one file or pipe from its start to its end with one reader, so that it is learned in its own order. */
public final class FileRecordSource implements Source<Decoded, FileRecordSource.Progress, FileRecordSource.Progress> {
    private static final long serialVersionUID = 1L;

    /** How a rejection starts that stands for all the rest of a file. */
    public static final String UNREADABLE = "the input cannot be read from here on: ";

    private final Location location;
    private final Schema schema;

    /** How many records of a file are behind us. A job restored with another file reads that from its start. */
    public record Progress(String file, long records) implements SourceSplit {
        @Override
        public String splitId() {
            return "file";
        }
    }

    public FileRecordSource(Location location, Schema schema) {
        this.location = location;
        this.schema = schema;
    }

    @Override
    public Boundedness getBoundedness() {
        return Boundedness.BOUNDED;
    }

    @Override
    public SourceReader<Decoded, Progress> createReader(SourceReaderContext context) {
        return new FileRecordReader(location, schema);
    }

    @Override
    public SplitEnumerator<Progress, Progress> createEnumerator(SplitEnumeratorContext<Progress> context) {
        return new NoNewSplits<>(context, new Progress("", 0));
    }

    @Override
    public SplitEnumerator<Progress, Progress> restoreEnumerator(
            SplitEnumeratorContext<Progress> context, Progress unused) {
        return createEnumerator(context);
    }

    @Override
    public SimpleVersionedSerializer<Progress> getSplitSerializer() {
        return new PositionSerializer<>(Progress::new, Progress::file, Progress::records);
    }

    @Override
    public SimpleVersionedSerializer<Progress> getEnumeratorCheckpointSerializer() {
        return getSplitSerializer();
    }
}
