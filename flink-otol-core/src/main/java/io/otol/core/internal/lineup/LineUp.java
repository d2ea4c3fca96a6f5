package io.otol.core.internal.lineup;

import io.otol.core.internal.stage.Design;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The stages of a model, as a tree of designs and as the bytes that list them. Keys with the same stages share one. */
public final class LineUp {
    /** A power of two. More threads than this at once make frames as they go. */
    private static final int SPARES = 64;

    final LineUps family;
    final Design root;
    final byte[] encoded;

    private final AtomicReferenceArray<@Nullable Frame> spares = new AtomicReferenceArray<>(SPARES);

    LineUp(LineUps family, Design root, byte[] encoded) {
        this.family = family;
        this.root = root;
        this.encoded = encoded;
    }

    /** For a caller that has no frame of its own: one that is nobody else's until it is {@link Frame#release released}. */
    public Frame lend() {
        // Threads start at different places, so that they seldom meet.
        int first = (int) Thread.currentThread().getId();
        for (int i = 0; i < SPARES; i++) {
            int place = (first + i) & (SPARES - 1);
            Frame spare = spares.get(place);
            if (spare == null) {
                spare = new Frame(this);
                spares.set(place, spare);
            }
            if (spare.take()) {
                return spare;
            }
        }
        return new Frame(this);
    }
}
