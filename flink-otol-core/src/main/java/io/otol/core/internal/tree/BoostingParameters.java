package io.otol.core.internal.tree;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;

/**
 * The constants of a {@link Booster}.
 *
 * @param window how many of the latest events it keeps
 * @param sample how many of them choose a tree's splits
 * @param trees how many trees it keeps
 * @param interval the events between two trees, once the window is full
 * @param rate the share of its fitted leaves that a tree starts with
 * @param fade multiplies all older trees with each new one
 * @param penalty the L2 penalty on a leaf
 */
public record BoostingParameters(
        int window, int sample, int trees, int depth, int interval, double rate, double fade, double penalty) {
    private static final int DEEPEST = 8;

    public static BoostingParameters read(StateReader in) {
        BoostingParameters read = new BoostingParameters(
                in.size(), in.size(), in.size(), in.size(), in.size(), in.constant(), in.constant(), in.constant());
        if (read.window == 0 || read.sample == 0 || read.trees == 0 || read.depth > DEEPEST) {
            throw StateReader.damaged("its trees have impossible constants");
        }
        return read;
    }

    public void write(StateWriter out) {
        for (int count : new int[] {window, sample, trees, depth, interval}) {
            out.count(count);
        }
        out.constant(rate);
        out.constant(fade);
        out.constant(penalty);
    }
}
