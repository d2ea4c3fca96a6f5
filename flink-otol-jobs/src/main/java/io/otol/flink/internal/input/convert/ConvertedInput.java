package io.otol.flink.internal.input.convert;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** An input that is made piece by piece as it is read. The same file always gives the same bytes, so a job can resume in it. */
public abstract class ConvertedInput extends InputStream {
    private ByteBuffer piece = ByteBuffer.allocate(0);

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
