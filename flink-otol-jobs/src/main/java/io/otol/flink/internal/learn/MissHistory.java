package io.otol.flink.internal.learn;

/** When the addresses that a cache does not hold were last used, as far as a table of fixed size remembers. */
final class MissHistory {

    static final long UNKNOWN = -1;

    /** Each entry is a time, and below it so many bits of the hash, which tell most addresses of one place apart. */
    private static final int CHECK_BITS = 16;

    private static final int CHECK = (1 << CHECK_BITS) - 1;

    private final long[] entries;

    /** @param size about how many addresses it is to remember */
    MissHistory(long size) {
        entries = new long[Integer.highestOneBit((int) Math.max(256, Math.min(1 << 22, size)))];
    }

    /** Notes a use at a time above 0, and returns that of the use before. */
    long note(Object address, long time) {
        // Fibonacci hashing, since the hashes of names that count up lie close together.
        long hash = address.hashCode() * 0x9E3779B97F4A7C15L;
        int place = (int) (hash >>> 40) & (entries.length - 1);
        long check = (hash >>> 24) & CHECK;
        long before = entries[place];
        entries[place] = time << CHECK_BITS | check;
        return before != 0 && (before & CHECK) == check ? before >>> CHECK_BITS : UNKNOWN;
    }
}
