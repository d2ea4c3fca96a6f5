package io.otol.core.internal.outlier;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A robust centre and mean absolute deviation for each slot. Each value is clipped before it counts, so outliers hardly
 * move them, even as a steady trickle. A value that repeats the one before does not count, so that in a column of mostly zeros the other values
 * are not all outliers.
 */
final class RobustStatistics {
    /** Fewer values than this say little of the spread. */
    private static final int FEWEST = 5;
    /** In values: long enough to know the tails, and short enough to follow a trend. */
    private static final int MEMORY = 400;

    /** A value counts up to this many deviations, as in Huber's estimator. */
    private static final double CLIP = 4;

    /** About twenty standard deviations of a bell curve. */
    static final double OUTLIER_DEVIATIONS = 24;

    /** After so many outliers in a row, the next are a change and no mistake. */
    private static final int STREAK = 3;

    // A slot's progress holds, from the lowest bit up: seven of a hash of its last value, its streak, and its count.
    private static final int STREAK_AT = 7;
    private static final int COUNT_AT = 9;
    private static final int SETTLED = MEMORY << (COUNT_AT - STREAK_AT);
    private static final int IGNORED = -1;

    private double[] centres;

    /** The mean distances from the centres. */
    private float[] deviations;

    private int[] progress;

    RobustStatistics(int size) {
        centres = new double[size];
        deviations = new float[size];
        progress = new int[size];
    }

    /** A copy with more slots. No value of an ignored one is an outlier. */
    RobustStatistics widened(int size, IntPredicate ignored) {
        RobustStatistics wider = new RobustStatistics(0);
        wider.centres = Arrays.copyOf(centres, size);
        wider.deviations = Arrays.copyOf(deviations, size);
        wider.progress = Arrays.copyOf(progress, size);
        for (int slot = progress.length; slot < size; slot++) {
            wider.progress[slot] = ignored.test(slot) ? IGNORED : 0;
        }
        return wider;
    }

    int size() {
        return progress.length;
    }

    /** As {@link #widened} was told. Do not {@link #observe} such a slot. */
    boolean ignores(int slot) {
        return progress[slot] == IGNORED;
    }

    /** Whether the value lies far outside, and is not part of a run of such values. False for NaN. */
    boolean isOutlier(int slot, double value) {
        return isOutside(slot, value) && streak(slot) < STREAK;
    }

    private boolean isOutside(int slot, double value) {
        double distance = Math.abs(value - centres[slot]);
        if (!(distance > OUTLIER_DEVIATIONS * deviations[slot])) {
            return false;
        }
        // The first few values say little of the spread, so their size stands in for it.
        double unit = count(slot) < FEWEST ? Math.max(deviations[slot], Math.abs(centres[slot])) : deviations[slot];
        return unit > 0 && distance > OUTLIER_DEVIATIONS * unit;
    }

    private int count(int slot) {
        return progress[slot] >> COUNT_AT;
    }

    private int streak(int slot) {
        return (progress[slot] >> STREAK_AT) & STREAK;
    }

    /** Whether the slot has seen many values and is in no streak, so that a sample of its ordinary values will do. */
    boolean isSettled(int slot) {
        return (progress[slot] >> STREAK_AT) == SETTLED;
    }

    double centre(int slot) {
        return centres[slot];
    }

    /** The values' mean distance from the centre; 0 until two of them differ. */
    double deviation(int slot) {
        return deviations[slot];
    }

    void observe(int slot, double value) {
        if (Double.isNaN(value)) {
            return;
        }
        int streak = isOutside(slot, value) ? Math.min(streak(slot) + 1, STREAK) : 0;
        int count = count(slot);
        // Taking one value in 128 for a repeat does no harm.
        int mark = (int) (Hashing.mix(Double.doubleToRawLongBits(value)) >>> (Long.SIZE - STREAK_AT));
        if (count == 0) {
            centres[slot] = value;
            count = 1;
        } else if (mark != (progress[slot] & ((1 << STREAK_AT) - 1))) {
            // A change must be followed quickly.
            count = streak == STREAK ? FEWEST : Math.min(count + 1, MEMORY);
            move(slot, value, count, streak > 0);
        }
        progress[slot] = (count << COUNT_AT) | (streak << STREAK_AT) | mark;
    }

    private void move(int slot, double value, int count, boolean outside) {
        double deviation = deviations[slot];
        double limit = deviation > 0 ? CLIP * deviation : outside ? Math.abs(centres[slot]) : Double.MAX_VALUE;
        double offset = Vectors.clamp(value - centres[slot], -limit, limit);
        // Twice the rate of a plain mean, so that an outlier among the very first is soon forgotten.
        double rate = count == MEMORY ? 2.0 / (MEMORY + 1) : 2.0 / (count + 1);
        centres[slot] += rate * offset;
        deviations[slot] =
                (float) (deviation == 0 ? Math.abs(offset) : deviation + rate * (Math.abs(offset) - deviation));
    }

    void transfer(StateStream state) {
        centres = state.numbers(centres);
        if (state.isReading) {
            deviations = new float[centres.length];
            progress = new int[centres.length];
        }
        state.floats(deviations, 0, deviations.length);
        state.ints(progress);
    }
}
