package io.otol.flink.internal.frame;

import java.io.InputStream;

/** Where records end. */
public enum Framing {
    /** At any line end. */
    LINES,
    /** At a line end outside quotes. */
    ROWS,
    /** With each JSON value, whether the values are an array's elements or merely follow each other. */
    DOCUMENTS;

    /** @param delimiters for rows: the characters after which a quote may open */
    public Framer open(InputStream in, String delimiters) {
        return switch (this) {
            case LINES -> new LineFramer(in);
            case ROWS -> new RowFramer(in, delimiters);
            case DOCUMENTS -> new DocumentFramer(in);
        };
    }
}
