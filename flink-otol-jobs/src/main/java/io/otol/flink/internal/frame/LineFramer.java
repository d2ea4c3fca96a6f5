package io.otol.flink.internal.frame;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

final class LineFramer extends Framer {
    LineFramer(InputStream in) {
        super(in);
    }

    @Override
    public @Nullable Frame next() throws IOException {
        return skipBlankLines() ? takeLine() : null;
    }
}
