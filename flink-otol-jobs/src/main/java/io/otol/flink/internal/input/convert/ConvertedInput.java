package io.otol.flink.internal.input.convert;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** An input that is made piece by piece as it is read. The same file always gives the same bytes, so a job can resume in it. */
public abstract class ConvertedInput extends InputStream {
    private ByteBuffer piece = ByteBuffer.allocate(0);

    /** The file's own bytes, unless it is a folder, a workbook or Parquet. */
    public static InputStream open(Path path) throws IOException {
        if (Files.isDirectory(path)) {
            return new PartFiles(path);
        }
        String start = "";
        if (Files.isRegularFile(path)) {
            try (InputStream in = Files.newInputStream(path)) {
                start = new String(in.readNBytes(4), ISO_8859_1);
            }
        }
        try {
            return start.equals("PK\3\4")
                    ? WorkbookRows.of(path)
                    : start.equals("PAR1") ? ParquetRows.of(path) : new FileInputStream(path.toFile());
        } catch (RuntimeException e) {
            throw new IOException("it is cut short or damaged", e);
        }
    }

    /** The files that are read of a folder, relative to it. */
    public static List<Path> partsOf(Path folder) throws IOException {
        return PartFiles.in(folder);
    }

    /** What is read, in words that follow the input's name. */
    public abstract String description();

    /** Null at the end. */
    abstract byte @Nullable [] next() throws IOException;

    @Override
    public final int read() throws IOException {
        return refill() ? piece.get() & 0xff : -1;
    }

    @Override
    public final int read(byte[] into, int offset, int length) throws IOException {
        if (!refill()) {
            return -1;
        }
        int count = Math.min(length, piece.remaining());
        piece.get(into, offset, count);
        return count;
    }

    private boolean refill() throws IOException {
        try {
            while (!piece.hasRemaining()) {
                byte[] bytes = next();
                if (bytes == null) {
                    return false;
                }
                piece = ByteBuffer.wrap(bytes);
            }
            return true;
        } catch (RuntimeException e) {
            // The libraries report damage so. As this exception it ends the input, and does not fail the job.
            throw (ZipException) new ZipException("it is cut short or damaged").initCause(e);
        }
    }
}
