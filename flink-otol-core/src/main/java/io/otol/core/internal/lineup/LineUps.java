package io.otol.core.internal.lineup;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.wrapper.Trees;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The line-ups of one spec: the one that new keys get, and those that stored keys have. Safe for several threads. */
public final class LineUps {
    private static final int MOST_KEPT = 64;

    final Plan plan;
    final long structure;

    private final StageTable table;
    private final Maker maker;
    private final Map<Origin, LineUp> made = new ConcurrentHashMap<>();

    /** RocksDB decodes a key's state for every event, so each list of stages is decoded only once. */
    private final Map<ByteBuffer, LineUp> byBytes = new ConcurrentHashMap<>();

    /** Most keys have the same, and comparing its bytes costs less than hashing them. */
    private volatile @Nullable LineUp lastRead;

    /** Chooses the stages of new keys, as {@link DefaultLineUp#of} does. */
    @FunctionalInterface
    public interface Maker {
        /** The line-up of a model, or else of a bare learner. */
        Design of(Plan plan, boolean forModel);
    }

    private record Origin(boolean formatOne, boolean forModel, boolean trees) {}

    /**
     * The line-ups under a plan.
     *
     * @param structure a hash of the settings that stored state cannot outlive
     */
    public LineUps(Plan plan, long structure, StageTable table, Maker maker) {
        this.plan = plan;
        this.structure = structure;
        this.table = table;
        this.maker = maker;
    }

    /** The stack of a new key. */
    public Stack create(String key, boolean forModel) {
        LineUp lineUp = made(new Origin(false, forModel, plan.trees().covers(key)));
        return new Stack(lineUp, key, 0, 0, lineUp.root.create());
    }

    /** Reads what {@link Stack#write} wrote, in any format. */
    public Stack read(String key, boolean forModel, StateReader in) {
        checkStructure(in);
        LineUp lineUp = in.version() == 1 ? made(new Origin(true, forModel, false)) : listedNext(in);
        return new Stack(lineUp, key, in.count(), in.number(), lineUp.root.read(in));
    }

    /** Whether a new model would get these stages. */
    public boolean isDefault(LineUp ofModel, String key) {
        return Arrays.equals(
                ofModel.encoded, made(new Origin(false, true, plan.trees().covers(key))).encoded);
    }

    private LineUp made(Origin origin) {
        // By way of its bytes, so that a new model cannot differ from a restored one.
        return made.computeIfAbsent(origin, any -> {
            byte[] encoded =
                    table.encode(any.formatOne ? FormatOne.lineUp(plan, any.forModel) : maker.of(plan, any.forModel));
            return listedIn(any.trees ? encoded : table.encode(droppingTrees(encoded)));
        });
    }

    private Design droppingTrees(byte[] encoded) {
        return table.reading(Trees.Of.class, Trees.Of::droppedFrom).decode(encoded, plan);
    }

    /** Like {@link #read}, for a new key that starts from a model: it drops any trees that the key is not to have. */
    public Stack readPrior(String key, StateReader in) {
        if (plan.trees().covers(key) || in.version() == 1) {
            return read(key, true, in);
        }
        checkStructure(in);
        Design dropping = droppingTrees(in.bytes());
        long rounds = in.count();
        double regret = in.number();
        // Stages keep the design that read them, so they are read once more by the one without trees.
        StateWriter out = new StateWriter(in.objects());
        dropping.read(in).write(out);
        LineUp lineUp = listedIn(table.encode(dropping));
        return new Stack(lineUp, key, rounds, regret, lineUp.root.read(new StateReader(out.toBytes(), in.objects())));
    }

    private void checkStructure(StateReader in) {
        if (in.bits() != structure) {
            throw new IllegalArgumentException(
                    "the state was learned with another algorithm, loss, scaling, intercept or model shape");
        }
    }

    private LineUp listedNext(StateReader in) {
        LineUp lineUp = lastRead;
        if (lineUp == null || !in.skipIf(lineUp.encoded)) {
            lineUp = listedIn(in.bytes());
            lastRead = lineUp;
        }
        return lineUp;
    }

    private LineUp listedIn(byte[] encoded) {
        if (byBytes.size() >= MOST_KEPT) {
            byBytes.clear();
        }
        return byBytes.computeIfAbsent(ByteBuffer.wrap(encoded), any -> {
            Design root = table.decode(encoded, plan);
            // Encoded anew, so that the same stages have the same bytes whichever format they were stored in.
            return new LineUp(this, root, table.encode(root));
        });
    }
}
