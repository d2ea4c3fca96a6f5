package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Hashing;
import java.util.List;

/** Chooses the pairs of an event's categories that are worth a weight. Pairs cost the square of the fields, so only the most useful fields have any. */
final class PairChoice {
    static final int MOST_FIELDS = 8;
    static final int MOST_PAIRS = MOST_FIELDS * (MOST_FIELDS - 1) / 2;

    /** A category that has come less often says too little for its pairs to be learned. */
    private static final double FEWEST_SEEN = 2;

    /** Fields share so many gains, by their hashes. */
    private static final int CELLS = 1024;

    private static final float FADE = 0.9999f;

    /** How much loss each field's weights have saved of late. Empty until an event has had too many fields. */
    private float[] gains = {};

    private static int cellOf(Term term) {
        return (int) Hashing.of(term.name(), term.fieldLength()) & (CELLS - 1);
    }

    /** Puts them into the lookup, which has the terms' entries. */
    void choose(List<Term> terms, Lookup lookup) {
        int[] chosen = lookup.chosen;
        float[] worth = lookup.worth;
        boolean mustChoose = lookup.categories > MOST_FIELDS && gains.length > 0;
        int count = 0;
        for (int i = 0; i < terms.size(); i++) {
            if (terms.get(i).kind() == Term.Kind.CATEGORY) {
                float gain = mustChoose ? gains[cellOf(terms.get(i))] : 0;
                int at = count;
                for (; at > 0 && worth[at - 1] < gain; at--) {
                    worth[at] = worth[at - 1];
                    chosen[at] = chosen[at - 1];
                }
                worth[at] = gain;
                chosen[at] = i;
                count = Math.min(MOST_FIELDS, count + 1);
            }
        }
        lookup.pairFields(count);
        for (int one = 0; one < count; one++) {
            for (int other = 0; other < one && isKnown(lookup, chosen[one]); other++) {
                if (isKnown(lookup, chosen[other])) {
                    lookup.addPair(Hashing.mix(terms.get(chosen[one]).hash()
                            ^ terms.get(chosen[other]).hash()));
                }
            }
        }
    }

    private static boolean isKnown(Lookup lookup, int term) {
        return lookup.entry(term).mass() >= FEWEST_SEEN;
    }

    /** Credits each field with what the loss would have been without its weight in this filter, given the loss's pull and curvature. */
    void learn(List<Term> terms, Lookup lookup, int filter, double pull, double curvature) {
        if (lookup.categories <= MOST_FIELDS) {
            return;
        }
        gains = gains.length == 0 ? new float[CELLS] : gains;
        for (int i = 0; i < terms.size(); i++) {
            if (terms.get(i).kind() == Term.Kind.CATEGORY) {
                double weight = lookup.entry(i).mean(filter);
                int cell = cellOf(terms.get(i));
                gains[cell] = FADE * gains[cell] + (float) (weight * (pull + curvature * weight / 2));
            }
        }
    }

    void transfer(StateStream state) {
        gains = state.floats(gains, gains.length);
        StateStream.check(gains.length == 0 || gains.length == CELLS, "its fields' gains are malformed");
    }
}
