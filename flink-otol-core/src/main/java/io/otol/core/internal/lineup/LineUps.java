package io.otol.core.internal.lineup;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.stage.Design;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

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

    /** Chooses the stages of new keys, as {@link DefaultLineUp#of} does. */
    @FunctionalInterface
    public interface Maker {
        /** The line-up of a model, or else of a bare learner. */
        Design of(Plan plan, boolean forModel);
    }

    private record Origin(boolean formatOne, boolean forModel) {}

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
        LineUp lineUp = made(new Origin(false, forModel));
        return new Stack(lineUp, key, 0, 0, lineUp.root.create());
    }

    /** Reads what {@link Stack#write} wrote, in any format. */
    public Stack read(String key, boolean forModel, StateReader in) {
        if (in.bits() != structure) {
            throw new IllegalArgumentException(
                    "the state was learned with another algorithm, loss, scaling, intercept or model shape");
        }
        LineUp lineUp = in.version() == 1 ? made(new Origin(true, forModel)) : listedIn(in.bytes());
        return new Stack(lineUp, key, in.count(), in.number(), lineUp.root.read(in));
    }

    /** Whether a new model would get these stages. */
    public boolean isDefault(LineUp ofModel) {
        return Arrays.equals(ofModel.encoded, made(new Origin(false, true)).encoded);
    }

    private LineUp made(Origin origin) {
        // By way of its bytes, so that a new model cannot differ from a restored one.
        return made.computeIfAbsent(
                origin,
                any -> listedIn(table.encode(
                        any.formatOne ? FormatOne.lineUp(plan, any.forModel) : maker.of(plan, any.forModel))));
    }

    private LineUp listedIn(byte[] encoded) {
        if (byBytes.size() >= MOST_KEPT) {
            byBytes.clear();
        }
        return byBytes.computeIfAbsent(
                ByteBuffer.wrap(encoded), any -> new LineUp(this, table.decode(encoded, plan), encoded));
    }
}
