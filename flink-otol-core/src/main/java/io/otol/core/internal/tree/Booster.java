package io.otol.core.internal.tree;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Loss;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Boosted trees that correct a score, in the label's own units. New trees are fitted to a window of the latest events,
 * and old ones fade and are dropped. One tree's work is cut into steps, of which an event does at most one.
 */
final class Booster {

    /** With fewer rows in the window, a tree would only fit noise. */
    static final int FIRST_TREE = 48;

    /** In events. A tree takes four steps, so at least half of all events do none. */
    private static final int SHORTEST_INTERVAL = 8;

    /** Trees that do not help come this many times more seldom. */
    private static final int REST = 4;

    private final BoostingParameters constants;
    private final Loss loss;
    private final Window window;

    /** The oldest first. */
    private final List<Tree> trees = new ArrayList<>();

    /** What the splits on each column gained, fading like the trees. */
    private final double[] gains = new double[Row.WIDEST];

    /** It has its splits, and gets its leaves with the next event. */
    private @Nullable Tree unfitted;

    private long grown;
    private int step;

    Booster(BoostingParameters constants, Loss loss) {
        this.constants = constants;
        this.loss = loss;
        window = new Window(constants.window());
    }

    /** What the trees would add to the row's score. */
    double correction(Row row) {
        double fade = constants.fade();
        double sum = 0;
        int i = 0;
        for (; i < trees.size() - 3; i += 4) {
            sum = Tree.addFour(
                    trees.get(i), trees.get(i + 1), trees.get(i + 2), trees.get(i + 3), row.values, fade, sum);
        }
        for (; i < trees.size(); i++) {
            sum = fade * sum + trees.get(i).valueOf(row.values);
        }
        return sum;
    }

    /**
     * Keeps an event.
     *
     * @param correction what {@link #correction} now gives for the row
     */
    void add(Row row, double score, double correction, double label, double importance) {
        double origin = loss.dependsOnResidualOnly() ? score : 0;
        window.add(row, Tree.flush(score - origin), Tree.flush(correction), Tree.flush(label - origin), importance);
    }

    /**
     * Does the step that is due, if any.
     *
     * @param stream with the count of trees, it sets the samples
     * @param helps whether the trees have lately been of use
     */
    void work(TreeGrower grower, long stream, boolean helps) {
        int size = window.size();
        if (size < FIRST_TREE) {
            return;
        }
        switch (step++) {
            case 0 -> rebin();
            case 1 -> {
                Vectors.scale(constants.fade(), gains);
                unfitted = grower.chooseSplits(window, loss, Hashing.mix(stream + grown++), gains);
            }
            case 2 -> fitLeaves(grower);
            case 3 -> {
                if (trees.size() > constants.trees()) {
                    grower.remove(trees.remove(0), StrictMath.pow(constants.fade(), trees.size()), window);
                }
            }
            default -> {}
        }
        // A small window makes a tree cheap, and has the most to gain from one.
        int interval = Math.max(SHORTEST_INTERVAL, constants.interval() * size / constants.window());
        if (step >= (helps ? interval : REST * interval)) {
            step = 0;
        }
    }

    private void rebin() {
        int width = window.columns.size();
        // About a window's worth of values, whatever its size so far.
        int count = Math.min(width, constants.window() / window.size());
        for (int i = 0; i < count; i++) {
            window.columns.get((int) ((grown * count + i) % width)).rebin(window.size(), (int) (grown % 1021));
        }
    }

    private void fitLeaves(TreeGrower grower) {
        if (unfitted != null) {
            grower.fitLeaves(unfitted, window, loss);
            trees.add(unfitted);
            unfitted = null;
        }
    }

    /** The standard deviation of the corrections over the window, shared among the columns by what their splits gained. */
    double[] effects() {
        int size = window.size();
        double sum = 0;
        double squares = 0;
        for (int row = 0; row < size; row++) {
            double correction = window.corrections[row];
            sum += correction;
            squares += correction * correction;
        }
        double total = Arrays.stream(gains).sum();
        double[] effects = gains.clone();
        if (total > 0) {
            double deviation = Math.sqrt(Math.max(0, squares - sum * sum / size) / size);
            Arrays.setAll(effects, column -> deviation * (gains[column] / total));
        }
        return effects;
    }

    void transfer(StateStream state) {
        window.transfer(state);
        window.columns.forEach(column -> gains[column.position] = state.number(gains[column.position]));
        grown = state.count(grown);
        step = state.size(step);
        state.each(trees, () -> new Tree(constants.depth()), state::part);
        unfitted = state.optional(unfitted, () -> new Tree(constants.depth()));
    }
}
