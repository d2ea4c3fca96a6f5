package io.otol.core.internal.sparse;

/** One event's entries, and what each filter makes of them. It is scratch space, and belongs in a memo. */
final class Lookup {
    /** One for each term. That of a new name is not in the table yet. */
    Entry[] entries = {};

    /** Each term's input to its entry. */
    double[] inputs = {};

    /** For each filter: the sum over the terms, and its variance. */
    final double[] sums;

    final double[] variances;

    Lookup(int filters) {
        sums = new double[filters];
        variances = new double[filters];
    }

    void reserve(int terms) {
        // A new array, since storing into an old one costs the collector a memory fence each time.
        entries = new Entry[terms];
        if (terms > inputs.length) {
            inputs = new double[2 * terms];
        }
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
