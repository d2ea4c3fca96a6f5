package io.otol.core.internal.tree;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Hashing;
import io.otol.core.part.Loss;
import org.jspecify.annotations.Nullable;

/** Boosted trees on a sample of a long past. Once the window is full, it takes ever fewer of the rows that are offered. */
public final class SampledTrees {
    public static final int WIDEST = Row.WIDEST;
    public static final int CODES = Row.CODES;

    /** It goes on taking one row in so many, or it would stop following the world. */
    private static final int SPARSEST = 8;

    /** One event in so many does a step of a tree's work. With {@link #ROWS_PER_EVENT} it sets what the trees cost. */
    private static final int PACE = 4;

    /* Chosen on the panels in docs/accuracy.md; see BoostingParameters. */
    private static final int SAMPLE = 3072;
    private static final int TREES = 200;
    private static final int DEPTH = 5;
    private static final int ROWS_PER_EVENT = 200;
    private static final double RATE = 0.15;
    private static final double FADE = 0.995;
    private static final double PENALTY = 20;

    private final BoostingParameters constants;

    private final Row row = new Row();
    private final Booster booster;
    private long offered;

    /** Scratch space, which a small group never needs. */
    private @Nullable TreeGrower grower;

    public SampledTrees(int window, Loss loss) {
        constants = new BoostingParameters(window, SAMPLE, TREES, DEPTH, window / ROWS_PER_EVENT, RATE, FADE, PENALTY);

        booster = new Booster(constants, loss);
    }

    /** Of a row of {@link #WIDEST} values. */
    public double score(float[] values) {
        System.arraycopy(values, 0, row.values, 0, WIDEST);
        return booster.correction(row);
    }

    /** Offers a row, whose first value must not be missing, and does a step of the next tree's work. */
    public void learn(float[] values, boolean[] categorical, double label, double importance) {
        long oneIn = Math.min(SPARSEST, 1 + offered / constants.window());
        if (Long.remainderUnsigned(Hashing.mix(offered++), oneIn) == 0) {
            row.clear();
            for (int column = 0; column < WIDEST; column++) {
                if (categorical[column] && !Float.isNaN(values[column])) {
                    row.category(column, (int) values[column]);
                } else {
                    row.number(column, values[column]);
                }
            }
            booster.add(row, 0, booster.correction(row), label, importance);
        }
        if (offered % PACE == 0 && offered >= Booster.FIRST_TREE) {
            grower = grower == null ? new TreeGrower(constants) : grower;
            booster.work(grower, 0, true);
        }
    }

    /** How far each column moves the score. */
    public double[] effects() {
        return booster.effects();
    }

    public void transfer(StateStream state) {
        offered = state.count(offered);
        booster.transfer(state);
    }
}
