package io.otol.flink.internal.input.json;

import io.otol.flink.internal.input.frame.Frame;
import io.otol.flink.internal.input.frame.Framer;
import io.otol.flink.internal.text.RecordLimit;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Follows JSON's brackets. An object that opens where none can starts a new record, so a broken one costs only itself. */
final class DocumentFramer extends Framer {
    private boolean inArray;
    private int depth;

    /** One bit for each open bracket, innermost lowest: set for an object. */
    private long objects;

    private boolean inString;
    private boolean escaped;
    private int previous;

    DocumentFramer(InputStream in) {
        super(in);
    }

    @Override
    public @Nullable Frame next() throws IOException {
        if (!skipToValue()) {
            return null;
        }
        depth = 0;
        objects = 0;
        inString = false;
        escaped = false;
        previous = 0;
        Frame excerpt = null;
        int length = 0;
        for (int b = peek(0); b != -1 && (previous == 0 || !startsAnother(b)); b = peek(length)) {
            if (++length > RecordLimit.MOST_BYTES) {
                excerpt = excerpt == null ? tooLarge() : excerpt;
                skip(length);
                length = 0;
            }
            if (closes(b)) {
                break;
            }
        }
        if (excerpt == null) {
            return take(length);
        }
        skip(length);
        return excerpt;
    }

    private boolean skipToValue() throws IOException {
        for (int b = peek(0); b != -1; b = peek(0)) {
            if (b == (inArray ? ']' : '[')) {
                inArray = !inArray;
            } else if (b != ',' && b != ' ' && b != '\t' && !isLineEnd(b)) {
                return true;
            }
            skip(1);
        }
        return false;
    }

    private boolean startsAnother(int b) {
        if (inString) {
            return false;
        }
        return depth == 0
                ? b == ',' || b == ']' || b == '{' || isLineEnd(b)
                : b == '{' && (objects & 1) == 1 && previous != ':';
    }

    /** Takes one byte, and returns whether it closes the record. */
    private boolean closes(int b) {
        if (inString) {
            inString = !isLineEnd(b) && (escaped || b != '"');
            escaped = inString && !escaped && b == '\\';
            return false;
        }
        previous = b > ' ' || previous == 0 ? Math.max(1, b) : previous;
        inString = b == '"';
        if (b == '{' || b == '[') {
            depth++;
            objects = objects << 1 | (b == '{' ? 1 : 0);
        } else if (b == '}' || b == ']') {
            objects >>>= 1;
            return --depth <= 0;
        }
        return false;
    }
}
