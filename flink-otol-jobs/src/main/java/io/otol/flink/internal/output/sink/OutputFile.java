package io.otol.flink.internal.output.sink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.otol.flink.internal.endpoint.FilePosition;
import io.otol.flink.internal.endpoint.Location;
import io.otol.flink.internal.endpoint.Notices;
import io.otol.flink.internal.text.Numbers;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.util.zip.CRC32C;

/** A plain output file that goes on where a checkpoint left it, once it is known to be that file still. */
final class OutputFile implements Closeable {
    /** Only its start and its end are compared, since an endless job's file is too large to read at each restart. */
    private static final int SAMPLE_BYTES = 1 << 14;

    private final Location.File file;
    private final FileOutputStream out;
    private final RandomAccessFile content;

    OutputFile(Location.File file) throws IOException {
        this.file = file;
        out = new FileOutputStream(file.absolute(), true);
        content = new RandomAccessFile(file.absolute(), "rw");
    }

    OutputStream stream() {
        return out;
    }

    boolean isEmpty() throws IOException {
        return content.length() == 0;
    }

    /**
     * Cuts off what was written after the checkpoint, so that no line stands twice.
     *
     * @param header that of the table which is to be written; empty for JSON
     */
    void resume(FilePosition stored, byte[] header, boolean acceptsLoss) throws IOException {
        long length = content.length();
        long end = stored.position();
        if (end == 0 || (length >= end && lineEndBefore(end) == end && stored.agreesWith(checksum(end)))) {
            if (end > 0 && !startsWith(header.length == 0 ? "{" : new String(header, ISO_8859_1) + "\n")) {
                Notices.ofLoss(
                        file.name()
                                + " was written with another --output-format or other columns: restore those, or move it away",
                        "append to it",
                        acceptsLoss);
            }
            content.setLength(end);
        } else if (length == 0) {
            Notices.give(file.name() + " is gone or empty, so it gets only the lines from the checkpoint on");
        } else {
            Notices.ofLoss(
                    file.name()
                            + (length < end
                                    ? " has " + Numbers.count(length, "byte") + " of the " + Numbers.count(end)
                                            + " that the stored job had written"
                                    : " is not the file that the stored job had written")
                            + ": put it back, or move it away",
                    "append after its last whole line",
                    acceptsLoss);
            content.setLength(lineEndBefore(length));
        }
    }

    private boolean startsWith(String bytes) throws IOException {
        byte[] start = new byte[(int) Math.min(bytes.length(), content.length())];
        content.seek(0);
        content.readFully(start);
        return new String(start, ISO_8859_1).equals(bytes);
    }

    FilePosition sync() throws IOException {
        out.getFD().sync();
        long length = content.length();
        return new FilePosition(file.absolute(), length, checksum(length));
    }

    private long checksum(long end) throws IOException {
        CRC32C checksum = new CRC32C();
        checksum.update(sampleBefore(Math.min(end, SAMPLE_BYTES)));
        checksum.update(sampleBefore(end));
        return checksum.getValue();
    }

    private long lineEndBefore(long end) throws IOException {
        for (long upTo = end; upTo > 0; upTo -= SAMPLE_BYTES) {
            byte[] bytes = sampleBefore(upTo);
            for (int i = bytes.length; i > 0; i--) {
                if (bytes[i - 1] == '\n') {
                    return upTo - bytes.length + i;
                }
            }
        }
        return 0;
    }

    private byte[] sampleBefore(long end) throws IOException {
        byte[] bytes = new byte[(int) Math.min(end, SAMPLE_BYTES)];
        content.seek(end - bytes.length);
        content.readFully(bytes);
        return bytes;
    }

    @Override
    public void close() throws IOException {
        try (out) {
            content.close();
        }
    }
}
