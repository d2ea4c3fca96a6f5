package io.otol.flink.internal.output.sink;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.List;
import org.apache.flink.api.connector.sink2.CommittingSinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * Holds messages in a temporary file until the next checkpoint, and only then opens their transaction. No checkpoint is taken
 * while a job works off the end of its input, which can outlast the timeout of a transaction that is open meanwhile.
 */
final class HoldingWriter<W, C>
        implements StatefulSinkWriter<Tuple2<byte[], byte[]>, W>, CommittingSinkWriter<Tuple2<byte[], byte[]>, C> {
    private static final int BUFFER = 1 << 16;

    private static final Context NO_TIME = new Context() {
        @Override
        public long currentWatermark() {
            return Long.MIN_VALUE;
        }

        @Override
        public @Nullable Long timestamp() {
            return null;
        }
    };

    private final StatefulSinkWriter<Tuple2<byte[], byte[]>, W> connector;
    private final FileChannel file;
    private final DataOutputStream out;
    private long held;

    HoldingWriter(StatefulSinkWriter<Tuple2<byte[], byte[]>, W> connector) throws IOException {
        this.connector = connector;
        file = FileChannel.open(
                Files.createTempFile("otol-", ".messages"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file), BUFFER));
    }

    @Override
    public void write(Tuple2<byte[], byte[]> message, Context context) throws IOException {
        out.writeInt(message.f0.length);
        out.write(message.f0);
        out.writeInt(message.f1.length);
        out.write(message.f1);
        held++;
    }

    @Override
    public void flush(boolean endOfInput) throws IOException, InterruptedException {
        out.flush();
        DataInputStream in =
                new DataInputStream(new BufferedInputStream(Channels.newInputStream(file.position(0)), BUFFER));
        for (; held > 0; held--) {
            connector.write(Tuple2.of(in.readNBytes(in.readInt()), in.readNBytes(in.readInt())), NO_TIME);
        }
        file.truncate(0);
        connector.flush(endOfInput);
    }

    @Override
    @SuppressWarnings("unchecked") // The connector's writer is both.
    public Collection<C> prepareCommit() throws IOException, InterruptedException {
        return ((CommittingSinkWriter<?, C>) connector).prepareCommit();
    }

    @Override
    public List<W> snapshotState(long checkpoint) throws IOException {
        return connector.snapshotState(checkpoint);
    }

    @Override
    public void close() throws Exception {
        try (file) {
            connector.close();
        }
    }
}
