package io.otol.flink.internal.input;

import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Utf8Streams;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Steps through the records of a file, past its title, its header and its empty rows. */
public final class FileRecords implements Closeable {
    private final Framer framer;
    private final Decoder decoder;
    private final String place;
    private final long skipped;
    private final CRC32C checksum = new CRC32C();
    private long count;
    private @Nullable Frame frame;
    private @Nullable Decoded decoded;

    /** @param place what stands before a line's number in a rejection */
    public FileRecords(InputStream raw, String place, Schema schema) throws IOException {
        this.place = place;
        framer = schema.format.frame(Utf8Streams.open(raw, schema.encoding), schema);
        decoder = new Decoder(schema);
        skipped = schema.leadingRecords;
    }

    /** Moves on to an earlier {@link #count()}, and returns false if there are fewer records now. */
    public boolean skip(long records) throws IOException {
        while (count < records) {
            if (nextFrame() == null) {
                return false;
            }
        }
        return true;
    }

    /** Returns false at the end. */
    public boolean advance() throws IOException {
        for (Frame next = nextFrame(); next != null; next = nextFrame()) {
            decoded = count > skipped ? decoder.decode(next, place) : null;
            if (decoded != null) {
                return true;
            }
        }
        return false;
    }

    private @Nullable Frame nextFrame() throws IOException {
        Frame next = framer.next();
        if (next != null) {
            frame = next;
            count++;
            checksum.update(next.bytes());
            checksum.update('\n');
        }
        return next;
    }

    /** Of all the records that {@link #count()} counts. */
    public long checksum() {
        return checksum.getValue();
    }

    /** The current record's bytes. */
    public Frame frame() {
        return requireNonNull(frame);
    }

    /** What became of the current record. */
    public Decoded decoded() {
        return requireNonNull(decoded);
    }

    /** How many are behind us, the current one included. */
    public long count() {
        return count;
    }

    /** The line of the last one; 0 before the first. */
    public long line() {
        return frame == null ? 0 : frame.line();
    }

    @Override
    public void close() throws IOException {
        framer.close();
    }
}
