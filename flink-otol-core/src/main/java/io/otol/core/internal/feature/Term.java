package io.otol.core.internal.feature;

import io.otol.core.internal.math.Hashing;
import java.util.Arrays;
import java.util.List;

/**
 * One non-zero of an event that has a weight by name, and no slot.
 *
 * @param name as the user sees it, such as {@code note=free}
 * @param hash 64 bits of the name, which stand for it
 * @param fieldLength how much of the name is the field's
 * @param value in the user's units; 1 for a word, a tag or a category
 * @param share below 1 if the event has many of its kind, so that together they do not outweigh the rest
 */
public record Term(String name, long hash, int fieldLength, Kind kind, double value, double share) {
    /** Stored by position: append only. */
    public enum Kind {
        NUMBER,
        CATEGORY,
        ITEM
    }

    public Term(String name, int fieldLength, Kind kind, double value, double share) {
        this(name, Hashing.of(name), fieldLength, kind, value, share);
    }

    static Term of(Slot slot, Kind kind, double share) {
        return new Term(slot.name(), slot.field().length(), kind, 1, share);
    }

    /** For a value by the power of 4 that it reaches, as in {@code amount=beyond 4096.0}. */
    public static Term ofSize(String field, double value) {
        return of(
                Slot.category(field, "beyond " + Math.copySign(Math.scalb(1.0, Math.getExponent(value) & ~1), value)),
                Kind.ITEM,
                1);
    }

    /** That of each of so many non-zeros of one kind. */
    public static double shareAmong(int count) {
        return 1 / Math.sqrt(Math.sqrt(count));
    }

    /** A stable sort. Hashes are spread evenly, so dealing n of them into 2n buckets leaves little to compare. */
    static List<Term> sortedByHash(List<Term> terms) {
        int bits = Integer.SIZE + 1 - Integer.numberOfLeadingZeros(terms.size() - 1);
        int[] starts = new int[(1 << bits) + 1];
        for (Term term : terms) {
            starts[term.bucket(bits) + 1]++;
        }
        for (int bucket = 1; bucket < starts.length; bucket++) {
            starts[bucket] += starts[bucket - 1];
        }
        Term[] sorted = new Term[terms.size()];
        for (Term term : terms) {
            int at = starts[term.bucket(bits)]++;
            // The place before a bucket's first is empty, or holds a smaller hash.
            for (; at > 0 && sorted[at - 1] != null && sorted[at - 1].hash > term.hash; at--) {
                sorted[at] = sorted[at - 1];
            }
            sorted[at] = term;
        }
        return Arrays.asList(sorted);
    }

    private int bucket(int bits) {
        return (int) ((hash ^ Long.MIN_VALUE) >>> (Long.SIZE - bits));
    }
}
