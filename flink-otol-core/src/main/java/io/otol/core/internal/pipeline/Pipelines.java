package io.otol.core.internal.pipeline;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.tree.BoostedTrees;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The pipelines of one spec: the one that new keys get, and those that stored keys have. Safe for several threads. */
public final class Pipelines {
    private static final int MOST_KEPT = 64;

    final Plan plan;
    final long structure;

    private final StageTable table;
    private final Maker maker;
    private final Map<Origin, Pipeline> made = new ConcurrentHashMap<>();

    /** RocksDB decodes a key's state for every event, so each list of stages is decoded only once. */
    private final Map<ByteBuffer, Pipeline> byBytes = new ConcurrentHashMap<>();

    /** Most keys have the same, and comparing its bytes costs less than hashing them. */
    private volatile @Nullable Pipeline lastRead;

    /** Chooses the stages of new keys, as {@link DefaultPipeline#of} does. */
    @FunctionalInterface
    public interface Maker {
        Design of(Plan plan, boolean forModel);
    }

    private record Origin(boolean forModel, boolean trees) {}

    /**
     * The pipelines under a plan.
     *
     * @param structure a hash of the settings that stored state cannot outlive
     */
    public Pipelines(Plan plan, long structure, StageTable table, Maker maker) {
        this.plan = plan;
        this.structure = structure;
        this.table = table;
        this.maker = maker;
    }

    public KeyPipeline create(String key, boolean forModel) {
        Pipeline pipeline = made(new Origin(forModel, plan.trees().covers(key)));
        return new KeyPipeline(pipeline, key, 0, 0, pipeline.root.create());
    }

    public KeyPipeline read(String key, StateReader in) {
        checkStructure(in);
        Pipeline pipeline = listedNext(in);
        return new KeyPipeline(pipeline, key, in.count(), in.number(), pipeline.root.read(in));
    }

    public boolean isDefault(Pipeline ofModel, String key) {
        return Arrays.equals(ofModel.encoded, made(new Origin(true, plan.trees().covers(key))).encoded);
    }

    private Pipeline made(Origin origin) {
        // By way of its bytes, so that a new model cannot differ from a restored one.
        return made.computeIfAbsent(origin, any -> {
            byte[] encoded = table.encode(maker.of(plan, any.forModel));
            return listedIn(any.trees ? encoded : table.encode(droppingTrees(encoded)));
        });
    }

    private Design droppingTrees(byte[] encoded) {
        return table.reading(BoostedTrees.Of.class, BoostedTrees.Of::droppedFrom)
                .decode(encoded, plan);
    }

    /** Like {@link #read}, for a new key that starts from a model. It drops any trees that the key is not to have, and the D-Regret. */
    public KeyPipeline readPrior(String key, StateReader in) {
        checkStructure(in);
        Design design = plan.trees().covers(key) ? listedNext(in).root : droppingTrees(in.bytes());
        long rounds = in.count();
        in.number();
        // Stages keep the design that read them, so they are read once more by the one without trees.
        StateWriter out = new StateWriter(in.objects());
        design.read(in).asPrior().write(out);
        Pipeline pipeline = listedIn(table.encode(design));
        return new KeyPipeline(
                pipeline, key, rounds, 0, pipeline.root.read(new StateReader(out.toBytes(), in.objects())));
    }

    public Plan plan() {
        return plan;
    }

    public StageTable table() {
        return table;
    }

    /** Reads the hash of the structure, and returns it if it is this spec's. */
    public long checkStructure(StateReader in) {
        if (in.bits() != structure) {
            throw new IllegalArgumentException(
                    "the state was learned with another algorithm, loss, scaling, intercept or model shape");
        }
        return structure;
    }

    private Pipeline listedNext(StateReader in) {
        Pipeline pipeline = lastRead;
        if (pipeline == null || !in.skipIf(pipeline.encoded)) {
            pipeline = listedIn(in.bytes());
            lastRead = pipeline;
        }
        return pipeline;
    }

    private Pipeline listedIn(byte[] encoded) {
        if (byBytes.size() >= MOST_KEPT) {
            byBytes.clear();
        }
        return byBytes.computeIfAbsent(ByteBuffer.wrap(encoded), any -> {
            Design root = table.decode(encoded, plan);
            // Encoded anew, so that the same stages have the same bytes whichever format they were stored in.
            return new Pipeline(this, root, table.encode(root));
        });
    }
}
