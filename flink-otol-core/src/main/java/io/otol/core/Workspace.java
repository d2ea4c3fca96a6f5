package io.otol.core;

import io.otol.core.internal.lineup.Frame;
import io.otol.core.internal.lineup.LineUp;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The scratch space for predicting and learning. Keep one for each thread, such as an operator's, and pass it to all of
 * that thread's models, whatever their specs. It holds nothing that lasts, so it is never stored. It serves one call at
 * a time. A method that takes none borrows the same from its spec, at the cost of one atomic operation.
 */
public final class Workspace {
    private static final int MOST_KEPT = 64;

    private final Map<LineUp, Frame> frames = new HashMap<>();
    private @Nullable Frame last;

    /** An empty one, which grows to what its models need. */
    public Workspace() {}

    Frame frameFor(LineUp lineUp) {
        if (last != null && last.serves(lineUp)) {
            return last;
        }
        Frame frame = frames.get(lineUp);
        if (frame == null) {
            if (frames.size() >= MOST_KEPT) {
                frames.clear();
            }
            frame = new Frame(lineUp);
            frames.put(lineUp, frame);
        }
        last = frame;
        return frame;
    }
}
