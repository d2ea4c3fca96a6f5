package io.otol.core.internal.sparse;

/** Rows by their names' hashes, with linear probing. */
final class Shard {

    /** A power of two of them, at most two thirds in use. */
    private long[] hashes = new long[2];

    /** For each of those, its row plus 1; 0 if the cell is empty. */
    private int[] rows = new int[2];

    private int size;

    /** −1 if it has none. */
    int get(long hash) {
        return rows[cellOf(hash)] - 1;
    }

    /** The one that holds this hash, or else the empty one that would. */
    private int cellOf(long hash) {
        int mask = rows.length - 1;
        int cell = (int) hash & mask;
        while (hashes[cell] != hash && rows[cell] != 0) {
            cell = (cell + 1) & mask;
        }
        return cell;
    }

    /** It must not have the hash. */
    void add(long hash, int row) {
        place(hash, row + 1);
        if (3 * ++size > 2 * rows.length) {
            long[] oldHashes = hashes;
            int[] oldRows = rows;
            hashes = new long[2 * oldRows.length];
            rows = new int[2 * oldRows.length];
            for (int cell = 0; cell < oldRows.length; cell++) {
                if (oldRows[cell] != 0) {
                    place(oldHashes[cell], oldRows[cell]);
                }
            }
        }
    }

    private void place(long hash, int rowPlusOne) {
        int cell = cellOf(hash);
        hashes[cell] = hash;
        rows[cell] = rowPlusOne;
    }

    /** It must have the hash. Those that probed past it are placed again. */
    void remove(long hash) {
        int mask = rows.length - 1;
        int cell = cellOf(hash);
        rows[cell] = 0;
        size--;
        for (cell = (cell + 1) & mask; rows[cell] != 0; cell = (cell + 1) & mask) {
            int moved = rows[cell];
            rows[cell] = 0;
            place(hashes[cell], moved);
        }
    }
}
