package io.otol.flink.internal.connector;

import io.otol.flink.internal.decode.Decoded;
import io.otol.flink.internal.decode.FileRecords;
import io.otol.flink.internal.decode.Schema;
import io.otol.flink.record.Origin;
import io.otol.flink.record.Rejection;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.zip.ZipException;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.base.source.reader.synchronization.FutureCompletingBlockingQueue;
import org.apache.flink.core.io.InputStatus;
import org.jspecify.annotations.Nullable;

/** Reads and decodes on a thread of its own, so that a pipe that waits holds up neither timers nor checkpoints. */
final class FileRecordReader implements SourceReader<Decoded, FileRecordSource.Progress> {
    private static final int BATCH = 512;
    private static final List<Item> END = List.of();

    private final Location location;
    private final Schema schema;
    private final String identity;
    private final FutureCompletingBlockingQueue<List<Item>> batches = new FutureCompletingBlockingQueue<>(4);
    private final Thread thread = new Thread(this::readAll, "otol-file-reader");
    private volatile @Nullable Throwable failure;
    private List<Item> filling = new ArrayList<>();
    private Iterator<Item> draining = Collections.emptyIterator();
    private long emitted;

    /** @param records how many are behind us once this one is emitted */
    private record Item(Decoded decoded, long records) {}

    FileRecordReader(Location location, Schema schema) {
        this.location = location;
        this.schema = schema;
        identity = location instanceof Location.File file && !LocalInputs.isPipe(file) ? file.absolute() : "";
    }

    @Override
    public void addSplits(List<FileRecordSource.Progress> restored) {
        restored.stream()
                .filter(progress -> !identity.isEmpty() && progress.file().equals(identity))
                .forEach(progress -> emitted = progress.records());
    }

    @Override
    public void start() {}

    /** By now Flink has handed back any progress. */
    @Override
    public void notifyNoMoreSplits() {
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Decoded> output) throws IOException {
        if (!draining.hasNext()) {
            List<Item> batch = batches.poll();
            if (batch == null) {
                return InputStatus.NOTHING_AVAILABLE;
            }
            if (batch.isEmpty()) {
                if (failure != null) {
                    throw new IOException("cannot read " + location.name() + ": " + failure, failure);
                }
                return InputStatus.END_OF_INPUT;
            }
            draining = batch.iterator();
        }
        Item item = draining.next();
        emitted = item.records;
        output.collect(item.decoded);
        return InputStatus.MORE_AVAILABLE;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        return draining.hasNext() ? FutureCompletingBlockingQueue.AVAILABLE : batches.getAvailabilityFuture();
    }

    @Override
    public List<FileRecordSource.Progress> snapshotState(long checkpoint) {
        return List.of(new FileRecordSource.Progress(identity, emitted));
    }

    @Override
    public void close() {
        thread.interrupt();
    }

    private void readAll() {
        try {
            try (FileRecords records =
                    new FileRecords(new HandingOver(LocalInputs.open(location)), location.name() + ":", schema)) {
                records.resumeAfter(emitted);
                decodeAll(records);
            } catch (IOException | RuntimeException | Error e) {
                failure = e;
            }
            if (!Thread.interrupted()) {
                batches.put(0, END);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void decodeAll(FileRecords records) throws IOException {
        try {
            while (records.advance()) {
                filling.add(new Item(records.decoded(), records.count()));
                if (filling.size() >= BATCH) {
                    handOver();
                }
            }
        } catch (EOFException | ZipException e) {
            Rejection rest = new Rejection(
                    FileRecordSource.UNREADABLE + "its gzip data is cut short or damaged",
                    null,
                    new Origin(location.name() + ":", records.line() + 1, new byte[0]),
                    null);
            filling.add(new Item(new Decoded(null, rest), records.count()));
        }
        handOver();
    }

    private void handOver() throws InterruptedIOException {
        try {
            if (!filling.isEmpty()) {
                batches.put(0, filling);
                filling = new ArrayList<>();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    /** Passes on what is decoded before each read, which may have to wait. */
    private final class HandingOver extends FilterInputStream {
        HandingOver(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            handOver();
            return super.read(into, offset, length);
        }
    }
}
