package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.Term;
import java.util.List;

/** Whether an event goes on from the one that was learned last, as a visitor's next page does: they then share a category that is rare. */
final class Streak {
    /** A rare category has come in at most this share of the events. */
    private static final double RARE = 0.05;

    /** The hashes of the last event's rare categories, ascending like its terms. */
    private long[] last = {};

    private int size;

    boolean goesOn(List<Term> terms) {
        int at = 0;
        for (int i = 0; i < terms.size() && at < size; i++) {
            while (at < size - 1 && last[at] < terms.get(i).hash()) {
                at++;
            }
            if (last[at] == terms.get(i).hash()) {
                return true;
            }
        }
        return false;
    }

    void add(List<Term> terms, Lookup lookup, long events) {
        last = last.length < lookup.categories ? new long[lookup.categories] : last;
        size = 0;
        for (int i = 0; i < terms.size(); i++) {
            if (terms.get(i).kind() == Term.Kind.CATEGORY && lookup.entry(i).mass() <= RARE * events) {
                last[size++] = terms.get(i).hash();
            }
        }
    }

    void transfer(StateStream state) {
        size = state.length(size);
        last = state.isReading ? new long[size] : last;
        for (int at = 0; at < size; at++) {
            last[at] = state.bits(last[at]);
        }
    }
}
