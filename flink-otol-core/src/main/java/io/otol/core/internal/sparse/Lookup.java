package io.otol.core.internal.sparse;

import io.otol.core.internal.feature.Term;
import java.util.Arrays;
import java.util.List;

/** One event's entries, and what each filter makes of them. It is scratch space, and belongs in a memo. */
final class Lookup {
    /** Each term's row in the table; below 0 for a new name. */
    int[] rows = {};

    /** Each term's input to its entry. */
    double[] inputs = {};

    /** For each filter: the sum over the terms, and its variance. */
    final double[] sums;

    final double[] variances;

    /** How many of the terms are categories, and the share of a prior that each of those has. */
    int categories;

    private double categoryShare;

    /** The tags of so many pairs, and the share of a prior that each has. */
    final int[] pairTags = new int[PairChoice.MOST_PAIRS];

    int pairs;
    double pairShare;

    /** The terms that are paired, the best first, and what their fields are worth. The last place is spare. */
    final int[] chosen = new int[PairChoice.MOST_FIELDS + 1];

    final float[] worth = new float[chosen.length];

    private float[] copies = {};

    Lookup(int filters) {
        sums = new double[filters];
        variances = new double[filters];
    }

    /** @param sharesPriors whether the event's categories share a filter's prior */
    void begin(List<Term> terms, boolean sharesPriors) {
        reserve(terms.size());
        Arrays.fill(sums, 0);
        Arrays.fill(variances, 0);
        pairs = 0;
        categories = 0;
        for (int i = 0; i < terms.size(); i++) {
            categories += terms.get(i).kind() == Term.Kind.CATEGORY ? 1 : 0;
        }
        categoryShare = sharesPriors ? 1.0 / Math.max(1, categories) : 1;
    }

    /** The pairs of so many fields share a prior. */
    void pairFields(int count) {
        pairShare = 2.0 / Math.max(2, count * (count - 1));
    }

    void addPair(long hash) {
        // No tag is 0.
        pairTags[pairs++] = (int) hash | Integer.MIN_VALUE;
    }

    private void reserve(int terms) {

        if (terms > inputs.length) {
            rows = new int[2 * terms];
            inputs = new double[2 * terms];
            copies = new float[2 * terms * Entry.width(sums.length)];
        }
    }

    /** A copy of the term's entry, or a blank one for a new name. */
    Entry entry(int term) {
        return new Entry(copies, term * Entry.width(sums.length));
    }

    double priorShare(Term term) {
        return term.kind() == Term.Kind.CATEGORY ? categoryShare : 1;
    }

    /** What the terms add to a filter's score. */
    double sum(int filter) {
        return sums[filter];
    }

    /** How unsure the filter is of that, in units of the label's noise. */
    double variance(int filter) {
        return variances[filter];
    }
}
