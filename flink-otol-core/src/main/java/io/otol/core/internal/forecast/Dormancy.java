package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A series that used to sell, and has long been 0. Its past says how much it would sell if it came back, and no longer that it will. The
 * longer it has slept, the less likely it wakes, by a power law.
 *
 * @param steps how many labels in a row were 0
 * @param size the mean of the last labels that were not 0
 * @param zero the share of zeros among the labels around those
 */
record Dormancy(int steps, double size, double zero) {
    /** Real items that are out of stock for less than so many steps, or for less than twelve weeks, nearly all come back. */
    private static final int FEWEST_STEPS = 12;

    private static final long SHORTEST = 12 * Cadence.WEEK;

    /** A slow seller's zeros are a sleep only if chance would give as many in a row less often than this. */
    private static final double BY_CHANCE = 0.02;

    /** After a quarter without a sale, under one in twenty wakes within four weeks. */
    private static final double WAKING = 0.17;

    /** So many labels before the zeros show how it sold. */
    private static final int REMEMBERED = 24;

    /** Null if the series is awake. */
    static @Nullable Dormancy of(double[] labels, Cadence cadence) {
        int end = labels.length;
        while (end > 0 && !(Math.abs(labels[end - 1]) > 0)) {
            end--;
        }
        int steps = Samples.count(Arrays.copyOfRange(labels, end, labels.length));
        double[] before = Arrays.copyOfRange(labels, Math.max(0, end - Math.max(REMEMBERED, steps)), end);
        int sales = Samples.count(before, label -> label > 0);
        double zero = (Samples.count(before) - sales + 1.0) / (Samples.count(before) + 2);
        boolean sleeps = sales > 0
                && steps >= FEWEST_STEPS
                && (labels.length - end) * cadence.millis() >= SHORTEST
                && Math.pow(zero, steps) < BY_CHANCE;
        return sleeps && Samples.count(labels, label -> label < 0) == 0 && !hasWokenFromAsLong(labels, end)
                ? new Dormancy(steps, Samples.mean(before) * Samples.count(before) / sales, zero)
                : null;
    }

    /** Twice, as an item that sells only in summer has. */
    private static boolean hasWokenFromAsLong(double[] labels, int end) {
        int wakings = 0;
        int last = -1;
        for (int t = 0; t < end; t++) {
            if (labels[t] > 0) {
                wakings += t - last > labels.length - end ? 1 : 0;
                last = t;
            }
        }
        return wakings >= 2;
    }

    /** The chance of a 0 so many steps ahead. */
    double chanceOfZero(int distance) {
        return 1 - (1 - zero) * (1 - Math.pow((double) steps / (steps + distance), WAKING));
    }
}
