package io.otol.flink.internal.input.frame;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A record ends at any line end. */
public final class LineFramer extends Framer {
    public LineFramer(InputStream in) {
        super(in);
    }

    @Override
    public @Nullable Frame next() throws IOException {
        return skipBlankLines() ? takeLine() : null;
    }
}
