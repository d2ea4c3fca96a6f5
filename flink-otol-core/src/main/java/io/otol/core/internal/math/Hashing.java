package io.otol.core.internal.math;

/** Hashes that stored state depends on: they must never change. */
public final class Hashing {
    private Hashing() {}

    /** The SplitMix64 output function. */
    public static long mix(long value) {
        long z = value + 0x9E3779B97F4A7C15L;
        z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
        return z ^ (z >>> 31);
    }

    /** FNV-1a over UTF-16 units, then mixed. */
    public static long of(String text) {
        return of(text, text.length());
    }

    /** Of its first so many units. */
    public static long of(String text, int length) {
        long hash = 0xCBF29CE484222325L;
        for (int i = 0; i < length; i++) {
            hash = (hash ^ text.charAt(i)) * 0x100000001B3L;
        }
        return mix(hash);
    }
}
