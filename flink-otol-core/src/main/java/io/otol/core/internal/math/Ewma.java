package io.otol.core.internal.math;

/** Exponentially weighted moving averages. A key has dozens, so its stages keep them as plain numbers. */
public final class Ewma {
    private Ewma() {}

    /** The mean once it has moved this share of the way to the value. */
    public static double next(double mean, double value, double rate) {
        return mean + rate * (value - mean);
    }

    /** The same for a memory of so many values. While that counts all the values so far, it gives their plain mean. */
    public static double over(double mean, double value, double memory) {
        return mean + (value - mean) / memory;
    }
}
