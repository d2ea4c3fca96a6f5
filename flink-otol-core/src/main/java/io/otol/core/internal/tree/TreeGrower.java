package io.otol.core.internal.tree;

import io.otol.core.internal.math.Hashing;
import io.otol.core.part.Loss;
import java.util.Arrays;

/** Grows one tree on a window, level by level from histograms. It is scratch space, and belongs in a memo. */
final class TreeGrower {
    private static final double COLUMN_SHARE = 0.5;
    private static final int FEWEST_COLUMNS = 6;
    private static final double FAVOUR = 3;
    private static final int MOST_COLUMNS = 12;

    /** Draws a rare category toward the others when they are put in order. */
    private static final double CATEGORY_PENALTY = 10;

    /** A tree's splits are chosen on at most this share of the window, so that the other rows check its leaves. */
    private static final double ROW_SHARE = 0.5;

    private final BoostingParameters constants;
    private final Gradients gradients = new Gradients();
    private final float[][] values = new float[Row.WIDEST][];
    private final int[] columns = new int[Row.WIDEST];
    private final double[] odds = new double[Row.WIDEST];
    private final int[] order = new int[BinnedColumn.BINS];
    private final double[] ranks = new double[BinnedColumn.BINS];

    /** The sampled rows, with their nodes, pulls and weights. */
    private final int[] rows;

    private final int[] nodes;
    private final double[] descents;
    private final double[] weights;
    private int sampled;

    /** A pull and a weight for each bin of each node of one level. */
    private final double[] histogram;

    private final double[] bestGains;
    private final int[] bestColumns;
    private int[] leaves = {};
    private long draws;

    TreeGrower(BoostingParameters constants) {
        this.constants = constants;
        rows = new int[constants.sample()];
        nodes = new int[rows.length];
        descents = new double[rows.length];
        weights = new double[rows.length];
        bestGains = new double[1 << constants.depth()];
        bestColumns = new int[bestGains.length];
        histogram = new double[bestGains.length * BinnedColumn.BINS];
    }

    /** Chooses a tree's splits, and adds what each gained to its column's entry. Its leaves are still 0. */
    Tree chooseSplits(Window window, Loss loss, long seed, double[] gains) {
        draws = seed;
        look(window);
        gradients.measure(window, loss);
        sampleRows(window.size());
        Tree tree = new Tree(constants.depth());
        Arrays.fill(bestGains, 0);
        for (int first = 1; first < tree.leaves.length; first *= 2) {
            int drawn = sampleColumns(window, gains);
            for (int i = 0; i < drawn; i++) {
                BinnedColumn column = window.columns.get(columns[i]);
                fillHistogram(column.bins, first);
                for (int node = first; node < 2 * first; node++) {
                    trySplits(tree, node, 2 * BinnedColumn.BINS * (node - first), column);
                }
            }
            for (int node = first; node < 2 * first; node++) {
                gains[bestColumns[node]] += bestGains[node];
            }
            for (int i = 0; i < sampled; i++) {
                nodes[i] = tree.descend(nodes[i], values, rows[i]);
            }
        }
        return tree;
    }

    /** Fits the leaves on the whole window, and brings the window's corrections up to date. */
    void fitLeaves(Tree tree, Window window, Loss loss) {
        int size = window.size();
        gradients.measure(window, loss);
        findLeaves(tree, window);
        Arrays.fill(histogram, 0, 2 * tree.leaves.length, 0);
        for (int row = 0; row < size; row++) {
            histogram[2 * leaves[row]] += gradients.descents[row];
            histogram[2 * leaves[row] + 1] += gradients.weights[row];
        }
        for (int leaf = 0; leaf < tree.leaves.length; leaf++) {
            double step = histogram[2 * leaf] / (histogram[2 * leaf + 1] + constants.penalty());
            // A margin's curvature vanishes where it is badly wrong, and Newton's step then overshoots.
            double limit = loss.dependsOnResidualOnly() ? Tree.LARGEST : 4;
            tree.leaves[leaf] = (float) (constants.rate() * Math.max(-limit, Math.min(limit, step)));
        }
        correct(window, constants.fade(), tree, 1);
    }

    /** Takes a tree that has faded to this share out of the window's corrections. */
    void remove(Tree tree, double share, Window window) {
        findLeaves(tree, window);
        correct(window, 1, tree, -share);
    }

    private void correct(Window window, double kept, Tree tree, double share) {
        float[] corrections = window.corrections;
        for (int row = window.size() - 1; row >= 0; row--) {
            corrections[row] = Tree.flush(kept * corrections[row] + share * tree.leaves[leaves[row]]);
        }
    }

    private void look(Window window) {
        for (BinnedColumn column : window.columns) {
            values[column.position] = column.values;
        }
    }

    private void findLeaves(Tree tree, Window window) {
        look(window);
        if (leaves.length < window.size()) {
            leaves = new int[window.labels.length];
        }
        tree.findLeaves(values, window.size(), leaves);
    }

    private int draw(int bound) {
        return (int) (((Hashing.mix(draws++) >>> 32) * bound) >>> 32);
    }

    /** One from each of as many equal stretches. */
    private void sampleRows(int size) {
        sampled = Math.min(rows.length, (int) (ROW_SHARE * size));
        for (int i = 0; i < sampled; i++) {
            int from = (int) ((long) i * size / sampled);
            int row = from + draw((int) ((i + 1L) * size / sampled) - from);
            rows[i] = row;
            nodes[i] = 1;
            descents[i] = gradients.descents[row];
            weights[i] = gradients.weights[row];
        }
    }

    /** Those that have gained more are drawn more often, and none is left out for good. */
    private int sampleColumns(Window window, double[] gains) {
        int width = window.columns.size();
        double total = 0;
        for (double gain : gains) {
            total += gain;
        }
        double left = 0;
        for (int i = 0; i < width; i++) {
            odds[i] = 1 + (total > 0 ? FAVOUR * width * (gains[window.columns.get(i).position] / total) : 0);
            left += odds[i];
        }
        Arrays.setAll(columns, column -> column);
        int drawn = Math.min(width, Math.max(FEWEST_COLUMNS, Math.min(MOST_COLUMNS, (int) (COLUMN_SHARE * width))));
        for (int i = 0; i < drawn; i++) {
            int other = i;
            double point = left * draw(1 << 30) / (1 << 30) - odds[columns[other]];
            while (point >= 0 && other < width - 1) {
                point -= odds[columns[++other]];
            }
            left -= odds[columns[other]];
            int column = columns[other];
            columns[other] = columns[i];
            columns[i] = column;
        }
        return drawn;
    }

    private void fillHistogram(byte[] bins, int first) {
        Arrays.fill(histogram, 0, 2 * BinnedColumn.BINS * first, 0);
        for (int i = 0; i < sampled; i++) {
            int at = 2 * (BinnedColumn.BINS * (nodes[i] - first) + bins[rows[i]]);
            histogram[at] += descents[i];
            histogram[at + 1] += weights[i];
        }
    }

    private void trySplits(Tree tree, int node, int start, BinnedColumn column) {
        double pull = 0;
        double weight = 0;
        int filled = 0;
        for (int bin = 0, bins = column.binCount(); bin < bins; bin++) {
            pull += histogram[start + 2 * bin];
            weight += histogram[start + 2 * bin + 1];
            order[filled] = bin;
            filled += histogram[start + 2 * bin + 1] > 0 ? 1 : 0;
        }
        if (column.categorical) {
            sortByStep(start, filled);
        }
        double whole = worth(pull, weight);
        double leftPull = 0;
        double leftWeight = 0;
        int lastLeft = -1;
        for (int i = 0; i < filled - 1; i++) {
            leftPull += histogram[start + 2 * order[i]];
            leftWeight += histogram[start + 2 * order[i] + 1];
            double gain = worth(leftPull, leftWeight) + worth(pull - leftPull, Math.abs(weight - leftWeight)) - whole;
            if (gain > bestGains[node]) {
                bestGains[node] = gain;
                lastLeft = i;
            }
        }
        if (lastLeft < 0) {
            return;
        }
        int position = column.position;
        bestColumns[node] = position;
        if (column.categorical) {
            int codes = 0;
            for (int i = lastLeft + 1; i < filled; i++) {
                codes |= 1 << order[i];
            }
            tree.splitAmong(node, position, codes);
        } else {
            tree.splitAbove(node, position, column.upperEdge((order[lastLeft] + order[lastLeft + 1] - 1) / 2));
        }
    }

    private double worth(double pull, double weight) {
        return pull * pull / (weight + constants.penalty());
    }

    /** The best split of categories is a cut in this order (Fisher, 1958). */
    private void sortByStep(int start, int filled) {
        for (int i = 0; i < filled; i++) {
            int bin = order[i];
            double rank = histogram[start + 2 * bin] / (histogram[start + 2 * bin + 1] + CATEGORY_PENALTY);
            int at = i;
            for (; at > 0 && ranks[at - 1] > rank; at--) {
                ranks[at] = ranks[at - 1];
                order[at] = order[at - 1];
            }
            ranks[at] = rank;
            order[at] = bin;
        }
    }
}
