package io.otol.core.internal.pipeline;

import io.otol.core.internal.stage.Design;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The stages of a model, as a tree of designs and as the bytes that list them. Keys with the same stages share one. */
public final class Pipeline {
    /** A power of two. More threads than this at once make scratch as they go. */
    private static final int SPARES = 64;

    final Pipelines family;
    final Design root;
    final byte[] encoded;

    private final AtomicReferenceArray<@Nullable PipelineScratch> spares = new AtomicReferenceArray<>(SPARES);

    Pipeline(Pipelines family, Design root, byte[] encoded) {
        this.family = family;
        this.root = root;
        this.encoded = encoded;
    }

    /** For a caller that has no scratch of its own: one that is nobody else's until it is {@link PipelineScratch#release released}. */
    public PipelineScratch lend() {
        // Threads start at different places, so that they seldom meet.
        int first = (int) Thread.currentThread().getId();
        for (int i = 0; i < SPARES; i++) {
            int place = (first + i) & (SPARES - 1);
            PipelineScratch spare = spares.get(place);
            if (spare == null) {
                spare = new PipelineScratch(this);
                spares.set(place, spare);
            }
            if (spare.take()) {
                return spare;
            }
        }
        return new PipelineScratch(this);
    }
}
