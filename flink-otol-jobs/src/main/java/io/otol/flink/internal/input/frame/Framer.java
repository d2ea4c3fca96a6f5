package io.otol.flink.internal.input.frame;

import io.otol.flink.internal.text.RecordLimit;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A window on the input that starts at the current record, and never grows much past the largest one allowed. */
public abstract class Framer implements Closeable {
    private final InputStream in;
    private byte[] window = new byte[1 << 16];
    private int start;
    private int end;
    private boolean afterReturn;
    private long line = 1;

    protected Framer(InputStream in) {
        this.in = in;
    }

    /** The next record that is not blank, or null at the end. */
    public abstract @Nullable Frame next() throws IOException;

    @Override
    public void close() throws IOException {
        in.close();
    }

    /** The byte so far into the current record, or −1 past the end of the input. */
    protected final int peek(int offset) throws IOException {
        while (start + offset >= end) {
            if (!fill()) {
                return -1;
            }
        }
        return window[start + offset] & 0xff;
    }

    protected final void skip(int length) {
        for (int i = start; i < start + length; i++) {
            byte b = window[i];
            line += b == '\r' || (b == '\n' && !afterReturn) ? 1 : 0;
            afterReturn = b == '\r';
        }
        start += length;
    }

    /** Makes them a record, and moves past them. */
    protected final Frame take(int length) {
        Frame frame = new Frame(Arrays.copyOfRange(window, start, start + length), line, null);
        skip(length);
        return frame;
    }

    /** Does not move on. */
    protected final Frame tooLarge() {
        return new Frame(Arrays.copyOfRange(window, start, start + RecordLimit.EXCERPT), line, RecordLimit.TOO_LARGE);
    }

    /** Moves to the next line that holds more than spaces, and returns whether there is one. */
    protected final boolean skipBlankLines() throws IOException {
        for (int offset = 0; offset <= RecordLimit.MOST_BYTES; ) {
            int b = peek(offset);
            if (b == -1) {
                return false;
            } else if (isLineEnd(b)) {
                skip(offset + 1);
                offset = 0;
            } else if (b == ' ' || b == '\t') {
                offset++;
            } else {
                break;
            }
        }
        return true;
    }

    /** Makes the rest of the line a record. */
    protected final Frame takeLine() throws IOException {
        int length = 0;
        for (int b = peek(0); b != -1 && !isLineEnd(b); b = peek(++length)) {
            if (length == RecordLimit.MOST_BYTES) {
                Frame excerpt = tooLarge();
                while (peek(0) != -1 && !isLineEnd(peek(0))) {
                    skip(1);
                }
                return excerpt;
            }
        }
        return take(length);
    }

    protected static boolean isLineEnd(int b) {
        return b == '\n' || b == '\r';
    }

    private boolean fill() throws IOException {
        if (end == window.length) {
            byte[] next = start < window.length / 2 ? new byte[2 * window.length] : window;
            System.arraycopy(window, start, next, 0, end - start);
            window = next;
            end -= start;
            start = 0;
        }
        int read = in.read(window, end, window.length - end);
        end += Math.max(0, read);
        return read >= 0;
    }
}
