package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import java.util.List;

/**
 * The filters' beliefs about pairs of categories, by hash and without names. The table doubles up to a cap. A pair may lie in any row of one
 * small set, and takes the place of the one that is known least.
 */
final class PairWeights {
    private static final int WAYS = 4;

    private final List<Prior> priors;

    /** The position of the first filter that has pairs. All later ones have them too. */
    final int first;

    private final int cap;

    /** Of a row of beliefs: for each of those filters, the mean and then the share of its prior variance that is left. */
    private final int width;

    /** Part of each row's hash, of which the low bits name its set; 0 for an empty row. */
    private int[] tags = {};

    private float[] beliefs = {};
    private int size;

    /** @param cap a power of two */
    PairWeights(List<Prior> priors, int cap) {
        this.priors = priors;
        this.cap = cap;
        first = (int) priors.stream().filter(prior -> prior.pairs() == 0).count();
        width = 2 * (priors.size() - first);
    }

    boolean isEmpty() {
        return size == 0;
    }

    private int setOf(int tag) {
        return (tag * WAYS) & (tags.length - 1);
    }

    /** −1 if it has no such pair. */
    private int rowOf(int tag) {
        for (int row = setOf(tag), end = size == 0 ? row : row + WAYS; row < end; row++) {
            if (tags[row] == tag) {
                return row;
            }
        }
        return -1;
    }

    /** Adds the lookup's pairs to its sums and variances. */
    void look(Lookup lookup) {
        for (int pair = 0; pair < lookup.pairs; pair++) {
            int row = rowOf(lookup.pairTags[pair]);
            for (int filter = first, at = row * width; filter < priors.size(); filter++, at += 2) {
                lookup.sums[filter] += row < 0 ? 0 : beliefs[at];
                lookup.variances[filter] +=
                        priors.get(filter).pairs() * lookup.pairShare * (row < 0 ? 1 : beliefs[at + 1]);
            }
        }
    }

    void learn(Lookup lookup, Steps steps) {
        for (int pair = 0; pair < lookup.pairs; pair++) {
            int row = rowOf(lookup.pairTags[pair]);
            row = row < 0 ? add(lookup.pairTags[pair]) : row;
            for (int filter = first, at = row * width; filter < priors.size(); filter++, at += 2) {
                double prior = priors.get(filter).pairs() * lookup.pairShare;
                double variance = prior * beliefs[at + 1];
                beliefs[at] += (float) steps.move(filter, variance);
                beliefs[at + 1] = (float) (steps.narrowed(filter, variance, 1, prior) / prior);
            }
        }
    }

    /** Returns its row, which is blank. */
    private int add(int tag) {
        if (2 * size >= tags.length && tags.length < cap) {
            grow();
        }
        int row = place(tag);
        for (int at = row * width; at < (row + 1) * width; at += 2) {
            beliefs[at] = 0;
            beliefs[at + 1] = 1;
        }
        return row;
    }

    private int place(int tag) {
        int worst = setOf(tag);
        for (int row = worst, end = row + WAYS; row < end; row++) {
            if (tags[row] == 0) {
                size++;
                worst = row;
                break;
            }
            worst = beliefs[row * width + 1] > beliefs[worst * width + 1] ? row : worst;
        }
        tags[worst] = tag;
        return worst;
    }

    private void grow() {
        int[] oldTags = tags;
        float[] oldBeliefs = beliefs;
        allocate(Math.max(WAYS, 2 * tags.length));
        for (int row = 0; row < oldTags.length; row++) {
            if (oldTags[row] != 0) {
                System.arraycopy(oldBeliefs, row * width, beliefs, place(oldTags[row]) * width, width);
            }
        }
    }

    private void allocate(int rows) {
        tags = new int[rows];
        beliefs = new float[rows * width];
        size = 0;
    }

    void transfer(StateStream state) {
        int rows = state.length(tags.length);
        if (state.isReading) {
            StateStream.check(rows == 0 || (rows >= WAYS && Integer.bitCount(rows) == 1), "its pairs are malformed");
            allocate(rows);
        }
        state.ints(tags);
        int used = 0;
        for (int row = 0; row < rows; row++) {
            if (tags[row] != 0) {
                state.floats(beliefs, row * width, width);
                used++;
            }
        }
        size = used;
    }
}
