package io.otol.flink.internal.output.sink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.text.Numbers;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A plain output file that goes on where a checkpoint left it, once it is known to be that file still. Nothing is changed before
 * {@link #open}, so that a job which cannot start leaves the file as it was.
 */
final class OutputFile implements Closeable {
    /** Only its start and its end are compared, since an endless job's file is too large to read at each restart. */
    private static final int SAMPLE_BYTES = 1 << 14;

    private final Location.File file;

    /** How many of the bytes that are there stay. */
    private final long kept;

    private @Nullable FileOutputStream out;

    private OutputFile(Location.File file, long kept) {
        this.file = file;
        this.kept = kept;
    }

    static OutputFile replacing(Location.File file) {
        return new OutputFile(file, 0);
    }

    /** Goes on after the last whole line. */
    static OutputFile appending(Location.File file) throws IOException {
        return new OutputFile(file, lineEndBefore(file, length(file)));
    }

    /**
     * Drops what was written after the checkpoint, so that no line stands twice, and never anything of another file.
     *
     * @param stored {@link FilePosition#NONE} if the stored job did not have this output
     * @param header that of the table which is to be written; empty for JSON
     */
    static OutputFile resuming(Location.File file, FilePosition stored, byte[] header, boolean acceptsLoss)
            throws IOException {
        long length = length(file);
        long end = stored.position();
        if (length == 0) {
            if (end > 0 && stored.isNamedBy(file)) {
                Notices.give(file.name() + " is gone or empty, so it gets only the lines from the checkpoint on");
            }
            return replacing(file);
        }
        // Any table of these columns starts with the header, so that alone does not tell the file.
        if (!holds(file, stored) || (end <= header.length + 1L && !stored.isNamedBy(file))) {
            Notices.ofLoss(
                    file.name()
                            + (length < end && stored.isNamedBy(file)
                                    ? " has " + Numbers.count(length, "byte") + " of the " + Numbers.count(end)
                                            + " that the stored job had written"
                                    : " is not the file that the stored job had written")
                            + ": put it back, or move it away",
                    "append after its last whole line",
                    acceptsLoss);
            return appending(file);
        }
        String start = header.length == 0 ? "{" : new String(header, ISO_8859_1) + "\n";
        if (end > 0 && !start.equals(new String(read(file, 0, Math.min(start.length(), length)), ISO_8859_1))) {
            Notices.ofLoss(
                    file.name()
                            + " was written with another --output-format or other columns: restore those, or move it away",
                    "append to it",
                    acceptsLoss);
        }
        return new OutputFile(file, end);
    }

    /** Whether the file starts with what the stored job had written. */
    static boolean holds(Location.File file, FilePosition stored) throws IOException {
        long end = stored.position();
        return length(file) >= end && lineEndBefore(file, end) == end && stored.isOf(file, checksum(file, end));
    }

    boolean startsEmpty() {
        return kept == 0;
    }

    /** The first call makes the file, or cuts it back. */
    FileOutputStream open() throws IOException {
        if (out == null) {
            Files.createDirectories(file.path().getParent());
            try (RandomAccessFile content = new RandomAccessFile(file.absolute(), "rw")) {
                content.setLength(kept);
            }
            out = new FileOutputStream(file.absolute(), true);
        }
        return out;
    }

    FilePosition sync() throws IOException {
        open().getFD().sync();
        long length = length(file);
        return new FilePosition(file.absolute(), length, checksum(file, length));
    }

    private static long length(Location.File file) {
        return file.path().toFile().length();
    }

    private static long checksum(Location.File file, long end) throws IOException {
        CRC32C checksum = new CRC32C();
        checksum.update(sampleBefore(file, Math.min(end, SAMPLE_BYTES)));
        checksum.update(sampleBefore(file, end));
        return checksum.getValue();
    }

    private static long lineEndBefore(Location.File file, long end) throws IOException {
        for (long upTo = end; upTo > 0; upTo -= SAMPLE_BYTES) {
            byte[] bytes = sampleBefore(file, upTo);
            for (int i = bytes.length; i > 0; i--) {
                if (bytes[i - 1] == '\n') {
                    return upTo - bytes.length + i;
                }
            }
        }
        return 0;
    }

    private static byte[] sampleBefore(Location.File file, long end) throws IOException {
        return read(file, Math.max(0, end - SAMPLE_BYTES), end);
    }

    private static byte[] read(Location.File file, long start, long end) throws IOException {
        byte[] bytes = new byte[(int) (end - start)];
        try (RandomAccessFile content = new RandomAccessFile(file.absolute(), "r")) {
            content.seek(start);
            content.readFully(bytes);
        }
        return bytes;
    }

    @Override
    public void close() throws IOException {
        if (out != null) {
            out.close();
        }
    }
}
