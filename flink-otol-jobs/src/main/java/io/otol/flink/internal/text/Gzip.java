package io.otol.flink.internal.text;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;

/** Unzips a stream if it is gzipped. */
public final class Gzip {
    private static final int BUFFER = 1 << 16;

    private Gzip() {}

    public static BufferedInputStream open(InputStream raw) throws IOException {
        BufferedInputStream in = new BufferedInputStream(raw, BUFFER);
        in.mark(2);
        boolean isZipped = (in.read() | in.read() << Byte.SIZE) == GZIPInputStream.GZIP_MAGIC;
        in.reset();
        return isZipped ? new BufferedInputStream(unzip(in), BUFFER) : in;
    }

    /** Java looks for a further gzip member only if input is available, and of a pipe it would drop the rest. */
    private static InputStream unzip(InputStream in) throws IOException {
        InputStream neverIdle = new FilterInputStream(in) {
            @Override
            public int available() {
                return 1;
            }
        };
        return new GZIPInputStream(neverIdle, BUFFER) {
            /** So that a buffer around it hands on what it has, and loses none of it to damage further on. */
            @Override
            public int available() {
                return 0;
            }
        };
    }
}
