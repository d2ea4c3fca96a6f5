package io.otol.flink.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.input.schema.Assembler;
import io.otol.flink.internal.input.schema.Format;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Utf8Streams;
import io.otol.flink.record.Origin;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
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
    private List<Decoded> decoded = List.of();
    private @Nullable Frame peeked;
    private boolean followsTotal;

    /** @param place what stands before a line's number in a rejection */
    public FileRecords(InputStream raw, String place, Schema schema) throws IOException {
        this.place = place;
        framer = Format.of(schema).frame(Utf8Streams.open(raw, schema.syntax().encoding()), schema);
        decoder = new Decoder(schema);
        skipped = schema.syntax().leadingRecords();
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
            decoded = count > skipped ? decoder.decode(next, place) : List.of();
            if (!decoded.isEmpty()) {
                // After another such row, the word is a name.
                if (decoder.mayBeTotal() && !followsTotal && isLast()) {
                    decoded = List.of(
                            Decoder.rejected(Assembler.TOTAL, null, new Origin(place, next.line(), next.bytes())));
                }
                followsTotal |= decoder.mayBeTotal();
                return true;
            }
        }
        return false;
    }

    private boolean isLast() throws IOException {
        peeked = framer.next();
        return peeked == null || new String(peeked.bytes(), UTF_8).matches("[,;|\\s]*");
    }

    private @Nullable Frame nextFrame() throws IOException {
        Frame next = peeked != null ? peeked : framer.next();
        peeked = null;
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

    public Frame frame() {
        return requireNonNull(frame);
    }

    public List<Decoded> decoded() {
        return decoded;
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
