package io.otol.flink.internal.input.csv;

import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.text.RecordLimit;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A quoted cell may hold line ends. A quote that is not closed properly costs only its own line. */
final class RowFramer extends Framer {
    /** Without this limit each stray quote would be followed for megabytes. */
    private static final int MOST_LINES_IN_A_CELL = 1000;

    private final String delimiters;

    RowFramer(InputStream in, String delimiters) {
        super(in);
        this.delimiters = delimiters;
    }

    @Override
    public @Nullable Frame next() throws IOException {
        if (!skipBlankLines()) {
            return null;
        }
        boolean cellStarts = true;
        for (int offset = 0; offset <= RecordLimit.MOST_BYTES; offset++) {
            int b = peek(offset);
            if (b == -1 || isLineEnd(b)) {
                return take(offset);
            }
            if (b == '"' && cellStarts) {
                offset = closingQuote(offset + 1);
                if (offset < 0) {
                    break;
                }
            }
            cellStarts = (b == ' ' && cellStarts) || delimiters.indexOf(b) >= 0;
        }
        return takeLine();
    }

    /** Its offset, or −1 if there is none or text follows it. */
    private int closingQuote(int from) throws IOException {
        int lines = 0;
        for (int offset = from; offset <= RecordLimit.MOST_BYTES && lines <= MOST_LINES_IN_A_CELL; offset++) {
            int b = peek(offset);
            if (b == -1) {
                break;
            }
            lines += isLineEnd(b) ? 1 : 0;
            if (b == '"') {
                int after = peek(offset + 1);
                if (after != '"') {
                    return after == -1 || after == ' ' || isLineEnd(after) || delimiters.indexOf(after) >= 0
                            ? offset
                            : -1;
                }
                offset++;
            }
        }
        return -1;
    }
}
