package io.otol.flink.internal.input.source;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.input.Decoded;
import io.otol.flink.internal.input.FileRecords;
import io.otol.flink.internal.input.avro.AvroFormat;
import io.otol.flink.internal.input.convert.ConvertedInput;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.internal.text.UsageException;
import io.otol.flink.record.Origin;
import io.otol.flink.record.Rejection;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.zip.ZipException;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.jspecify.annotations.Nullable;

/** Reads and decodes on a thread of its own, so that a pipe that waits holds up neither timers nor checkpoints. */
final class FileRecordReader implements SourceReader<Decoded, FilePosition> {
    private static final int BATCH = 512;
    private static final List<Item> END = List.of();

    private final Location location;
    private final Schema schema;

    /** Null for a pipe, which cannot be read again. */
    private final Location.@Nullable File file;

    private final boolean acceptsLoss;
    private final boolean mustFinish;
    private final boolean reads;
    private final BlockingQueue<List<Item>> batches = new ArrayBlockingQueue<>(4);
    private final Wakeup wakeup = new Wakeup();
    private final Thread thread = new Thread(this::readAll, "otol-file-reader");
    private volatile @Nullable Throwable failure;
    private List<Item> filling = new ArrayList<>();
    private Iterator<Item> draining = Collections.emptyIterator();
    private FilePosition restored = FilePosition.NONE;
    private @Nullable Item emitted;

    /** @param records how many are behind us once this one is emitted */
    private record Item(List<Decoded> decoded, long records, long checksum) {}

    /** @param reads false for a spare subtask, which ends at once */
    FileRecordReader(Location location, Schema schema, boolean acceptsLoss, boolean mustFinish, boolean reads) {
        this.mustFinish = mustFinish;
        this.acceptsLoss = acceptsLoss;
        this.reads = reads;
        this.location = location;
        this.schema = schema;
        file = location instanceof Location.File named && !LocalInputs.isPipe(named) ? named : null;
    }

    @Override
    public void addSplits(List<FilePosition> splits) {
        splits.forEach(split -> restored = split);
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
        emitted = draining.next();
        emitted.decoded.forEach(output::collect);
        return InputStatus.MORE_AVAILABLE;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        return wakeup.unless(() -> draining.hasNext() || !batches.isEmpty());
    }

    @Override
    public List<FilePosition> snapshotState(long checkpoint) {
        if (!reads) {
            return List.of();
        }
        return List.of(
                emitted == null
                        ? restored
                        : new FilePosition(file == null ? "" : file.absolute(), emitted.records, emitted.checksum));
    }

    @Override
    public void close() {
        thread.interrupt();
    }

    private void readAll() {
        try {
            try {
                if (reads) {
                    read(file == null ? FilePosition.NONE : restored);
                }
            } catch (IOException | RuntimeException | Error e) {
                failure = e;
            }
            if (!Thread.interrupted()) {
                batches.put(END);
                wakeup.ring();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void read(FilePosition from) throws IOException {
        InputStream raw = LocalInputs.open(location);
        try (FileRecords records = new FileRecords(new HandingOver(raw), location.name() + ":", schema)) {
            FileChannel channel = file != null && raw instanceof FileInputStream in ? in.getChannel() : null;
            long size = channel == null ? 0 : channel.size();
            if (goesOn(records, from)) {
                decodeAll(
                        records,
                        raw instanceof ConvertedInput
                                ? ""
                                : schema.syntax().format() == AvroFormat.AVRO ? "Avro " : "gzip ");
                if (channel != null && channel.size() < size) {
                    throw new SuppressRestartsException(new UsageException(
                            location.name() + " became shorter while it was read, so only its start was learned"));
                }
                return;
            }
        }
        if (from.isNamedBy(requireNonNull(file))) {
            Notices.ofLoss(
                    location.name() + " no longer starts with the " + Numbers.count(from.position(), "record")
                            + " that the stored job had read: it was replaced or changed",
                    "read it from its start",
                    acceptsLoss);
        } else if (!from.file().isEmpty()) {
            String loss = "the stored job had read " + Numbers.count(from.position(), "record") + " of " + from.file()
                    + ", and with " + location.name() + " in its place whatever follows them is not learned";
            if (mustFinish) {
                Notices.ofLoss(loss + ": finish that file first", "read the new one from its start", acceptsLoss);
            } else {
                Notices.give(loss);
            }
        }
        read(FilePosition.NONE);
    }

    private boolean goesOn(FileRecords records, FilePosition from) throws IOException {
        try {
            return from.position() == 0
                    || (records.skip(from.position()) && from.isOf(requireNonNull(file), records.checksum()));
        } catch (EOFException | ZipException cutShort) {
            return false;
        }
    }

    private void decodeAll(FileRecords records, String packing) throws IOException {
        try {
            while (records.advance()) {
                filling.add(new Item(records.decoded(), records.count(), records.checksum()));
                if (filling.size() >= BATCH) {
                    handOver();
                }
            }
        } catch (EOFException | ZipException e) {
            Rejection rest = new Rejection(
                    Decoded.UNREADABLE + "its " + packing + "data is cut short or damaged",
                    null,
                    new Origin(location.name() + ":", records.line() + 1, new byte[0]),
                    null);
            filling.add(new Item(List.of(new Decoded(null, rest)), records.count(), records.checksum()));
        }
        handOver();
    }

    private void handOver() throws InterruptedIOException {
        try {
            if (!filling.isEmpty()) {
                batches.put(filling);
                wakeup.ring();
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
