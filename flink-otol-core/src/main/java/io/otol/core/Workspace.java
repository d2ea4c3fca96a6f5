package io.otol.core;

import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.Pipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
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

    private final Map<Pipeline, PipelineScratch> byPipeline = new HashMap<>();
    private @Nullable Pipeline lastServed;
    private @Nullable PipelineScratch last;

    /** An empty one, which grows to what its models need. */
    public Workspace() {}

    /** The caller closes it. */
    static PipelineScratch lend(@Nullable Workspace workspace, KeyPipeline stages) {
        return workspace == null ? stages.pipeline().lend() : workspace.scratchFor(stages.pipeline());
    }

    private PipelineScratch scratchFor(Pipeline pipeline) {
        if (last != null && lastServed == pipeline) {
            return last;
        }
        PipelineScratch scratch = byPipeline.get(pipeline);
        if (scratch == null) {
            if (byPipeline.size() >= MOST_KEPT) {
                byPipeline.clear();
            }
            scratch = pipeline.newScratch();
            byPipeline.put(pipeline, scratch);
        }
        lastServed = pipeline;
        last = scratch;
        return scratch;
    }
}
