package io.otol.core.internal.pipeline;

import io.otol.core.internal.stage.Design;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The stages of a model, as a tree of designs. Keys with the same stages share one. */
public final class Pipeline {
    /** A power of two. More threads than this at once make scratch as they go. */
    private static final int SPARES = 64;

    final long structure;
    final OptionalStages stages;

    /** Tells its optional stages from any others. */
    public final int code;

    final Design root;
    private final AtomicReferenceArray<@Nullable PipelineScratch> spares = new AtomicReferenceArray<>(SPARES);

    Pipeline(long structure, OptionalStages stages, Design root) {
        this.structure = structure;
        this.stages = stages;
        this.root = root;
        code = stages.code();
    }

    /** For a caller that has no scratch of its own: one that is nobody else's until it is closed. */
    public PipelineScratch lend() {
        // Threads start at different places, so that they seldom meet.
        int first = (int) Thread.currentThread().getId();
        for (int i = 0; i < SPARES; i++) {
            int place = (first + i) & (SPARES - 1);
            PipelineScratch spare = spares.get(place);
            if (spare == null) {
                spare = newScratch();
                spares.set(place, spare);
            }
            if (spare.take()) {
                return spare;
            }
        }
        return newScratch();
    }

    public PipelineScratch newScratch() {
        return new PipelineScratch(root);
    }
}
