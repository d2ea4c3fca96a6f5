package io.otol.core.internal.sparse;

/** One event's entries, and what each filter makes of them. It is scratch space, and belongs in a memo. */
final class Lookup {
    /** Each term's row in the table; below 0 for a new name. */
    int[] rows = {};

    /** Each term's input to its entry. */
    double[] inputs = {};

    /** For each filter: the sum over the terms, and its variance. */
    final double[] sums;

    final double[] variances;

    private float[] copies = {};

    Lookup(int filters) {
        sums = new double[filters];
        variances = new double[filters];
    }

    void reserve(int terms) {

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

    /** What the terms add to a filter's score. */
    double sum(int filter) {
        return sums[filter];
    }

    /** How unsure the filter is of that, in units of the label's noise. */
    double variance(int filter) {
        return variances[filter];
    }
}
