package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Entries by name, up to a cap. Past it a new one replaces the least useful of the next few that a clock's hand meets. */
final class NameTable {
    private static final int CANDIDATES = 8;
    private static final int SHARD_BITS = 4;
    private static final int PAGE_BITS = 12;
    private static final int PAGE_ROWS = 1 << PAGE_BITS;

    /** With each turn of the hand, so that a name that has gone out of use gives way in the end. */
    private static final float FADE = 0.9f;

    /** So that a common name is kept though its weight is near 0: it would have to be learned again. */
    private static final double LEAST_WEIGHT = 0.1;

    private final int cap;
    private final int width;
    private final List<Name> names = new ArrayList<>();

    // One array of entries, or one shard, would stall an event when it grew.
    private float[][] pages = {{}};
    private final Shard[] shards = new Shard[1 << SHARD_BITS];

    private int hand;

    NameTable(int cap, int filters) {
        this.cap = cap;
        width = Entry.width(filters);
        Arrays.setAll(shards, any -> new Shard());
    }

    int size() {
        return names.size();
    }

    /** Below 0 if it has no such name. */
    int rowOf(long hash) {
        return shardOf(hash).get(hash);
    }

    private Shard shardOf(long hash) {
        return shards[(int) (hash >>> (Long.SIZE - SHARD_BITS))];
    }

    Name name(int row) {
        return names.get(row);
    }

    /** It holds until the next {@link #add}. */
    Entry entry(int row) {
        return new Entry(pages[row >> PAGE_BITS], (row & (PAGE_ROWS - 1)) * width);
    }

    /** Copies the entry. Of two with the same name, it keeps the first. */
    void add(Name name, long hash, Entry entry) {
        if (rowOf(hash) >= 0) {
            return;
        }
        int row = names.size() < cap ? names.size() : leastUseful();
        if (row == names.size()) {
            names.add(name);
            reserve(row);
        } else {
            long forgotten = Hashing.of(names.set(row, name).text());
            shardOf(forgotten).remove(forgotten);
        }
        entry(row).copyFrom(entry, width);
        shardOf(hash).add(hash, row);
    }

    /** Most tables stay small, so a page grows by doubling. */
    private void reserve(int row) {
        int page = row >> PAGE_BITS;
        if (page == pages.length) {
            pages = Arrays.copyOf(pages, page + 1);
            pages[page] = new float[0];
        }
        if (pages[page].length == (row & (PAGE_ROWS - 1)) * width) {
            pages[page] = Arrays.copyOf(pages[page], Math.max(width, 2 * pages[page].length));
        }
    }

    private int leastUseful() {
        int worst = hand;
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < CANDIDATES; i++) {
            Entry candidate = entry(hand);
            double use = candidate.mass() * (LEAST_WEIGHT + Math.abs(candidate.mean(0)));
            if (use < least) {
                least = use;
                worst = hand;
            }
            candidate.fade(FADE);
            hand = (hand + 1) % cap;
        }
        return worst;
    }

    void transfer(StateStream state) {
        Entry blank = new Entry(new float[width], 0);
        for (int row = 0, rows = state.length(size()); row < rows; row++) {
            Name name = (state.isReading ? Name.NONE : name(row)).transfer(state);
            (state.isReading ? blank : entry(row)).transfer(state, width);
            if (state.isReading) {
                add(name, Hashing.of(name.text()), blank);
            }
        }
        hand = state.size(hand) % cap;
    }
}
