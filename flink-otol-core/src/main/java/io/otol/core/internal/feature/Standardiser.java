package io.otol.core.internal.feature;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Running means and deviations, one for each slot. No rule here depends on a slot's units or origin, and no single
 * value, however large, can spoil a slot. A run of them can, and the slot must then be {@link #restart restarted}.
 */
public final class Standardiser implements Stored {
    /** In deviations. A bell curve all but never goes further, and what does would swamp a gradient step. */
    public static final double CLIP = 5;

    /** Older values fade, so that a slot can follow a trend for ever. */
    private static final int HORIZON = 60_000;

    /** A streak of outliers shortens a slot's memory, but not below what a fair deviation needs. */
    private static final int SHORTEST_MEMORY = 100;
    /** Each outlier in a row widens the reach fourfold. This keeps that finite. */
    private static final int LONGEST_STREAK = 63;
    /** Settled slots still take in one of so many events, so that they follow a trend. */
    private static final int LONGEST_STRIDE = 64;
    /** Keeps the square of a standardised value finite in a slot that has all but stopped moving. */
    private static final double LARGEST_INVERSE = 1e100;

    /** The range rule of thumb: values span about so many deviations. */
    private static final double DEVIATIONS_IN_A_RANGE = 4;

    /** Figures from a range are rough, so they count as only so many values. */
    private static final int WORTH_OF_A_RANGE = 32;

    /** How far out a value counts in full, in deviations, and how many in a row beyond that make it a change. */
    public enum Tolerance {
        USUAL(8, 0),
        /** Holds with a tenth of all values being outliers. */
        ROBUST(2.5, 8);

        private final double reach;
        private final int patience;

        Tolerance(double reach, int patience) {
            this.reach = reach;
            this.patience = patience;
        }
    }

    private final Tolerance tolerance;
    private double[] means = {};

    /** 1/deviation; 0 until the slot has a spread. */
    private double[] inverses = {};

    /** Before there is a spread: one value that differed from the mean, or NaN. Afterwards: the outliers in a row. */
    private double[] pending = {};

    /** 0 if nothing was seen yet, and −1 for a slot that passes through as it is. */
    private int[] counts = {};

    /** Whether every slot has a spread or passes through, and none is in a streak. */
    private boolean calm;

    private int stride = 1;

    public Standardiser(Tolerance tolerance) {
        this.tolerance = tolerance;
    }

    /** A copy with more slots. A new one that passes through is never standardised. */
    public Standardiser widened(int size, IntPredicate passesThrough) {
        Standardiser wider = new Standardiser(tolerance);
        wider.means = Arrays.copyOf(means, size);
        wider.inverses = Arrays.copyOf(inverses, size);
        wider.pending = Arrays.copyOf(pending, size);
        wider.counts = Arrays.copyOf(counts, size);
        for (int i = means.length; i < size; i++) {
            wider.startSlot(i, passesThrough.test(i));
        }
        wider.review();
        return wider;
    }

    private void startSlot(int slot, boolean passesThrough) {
        counts[slot] = passesThrough ? -1 : 0;
        inverses[slot] = passesThrough ? 1 : 0;
        pending[slot] = passesThrough ? 0 : Double.NaN;
    }

    /** Forgets a slot's past, for figures that suit values between the bounds. */
    public void restart(int slot, double low, double high) {
        means[slot] = (low + high) / 2;
        inverses[slot] = Math.min(LARGEST_INVERSE, DEVIATIONS_IN_A_RANGE / (high - low));
        pending[slot] = 0;
        counts[slot] = WORTH_OF_A_RANGE;
        review();
    }

    public boolean passesThrough(int slot) {
        return counts[slot] < 0;
    }

    /** 0 until the slot has seen a value. */
    public double mean(int slot) {
        return means[slot];
    }

    /** 0 until the slot has a spread. */
    public double inverseDeviation(int slot) {
        return inverses[slot];
    }

    /**
     * Standardises the values of the slots from the given one on, in one pass, if nothing about them needs care.
     *
     * @return the sum of their squares; NaN if one is missing or far out, or if a slot is not settled
     */
    public double applyQuickly(double[] values, int firstSlot, double[] out) {
        if (!calm) {
            return Double.NaN;
        }
        double sum = 0;
        double otherSum = 0;
        for (int i = 0; i < values.length; i++) {
            double value = (values[i] - means[firstSlot + i]) * inverses[firstSlot + i];
            double square = value * value;
            if (!(square <= CLIP * CLIP)) {
                return Double.NaN;
            }
            out[firstSlot + i] = value;
            // Two sums in turn, so that no addition waits for the one before.
            double next = otherSum + square;
            otherSum = sum;
            sum = next;
        }
        return sum + otherSum;
    }

    /** A missing value becomes the mean. Before there is a spread, only the side of the mean is known. */
    public double apply(int slot, double value, double clip) {
        if (Double.isNaN(value) || counts[slot] == 0) {
            return 0;
        }
        double offset = value - means[slot];
        return inverses[slot] == 0 ? Math.signum(offset) : Vectors.clamp(offset * inverses[slot], -clip, clip);
    }

    /** How many deviations out the slot's next value counts in full. */
    public double reach(int slot) {
        int widenings = inverses[slot] == 0 ? 0 : (int) pending[slot] - tolerance.patience;
        return widenings > 0 ? Math.scalb(tolerance.reach, 2 * widenings) : tolerance.reach;
    }

    public void observe(double[] values, int firstSlot, double leastReach) {
        for (int i = 0; i < values.length; i++) {
            observe(firstSlot + i, values[i], leastReach);
        }
        review();
    }

    /** The same for values that {@link #applyQuickly} has just passed, each standing for so many events. */
    public void observeQuickly(double[] values, int firstSlot, int events) {
        int fewest = HORIZON;
        int rated = 0;
        double rate = 0;
        for (int i = 0; i < values.length; i++) {
            int slot = firstSlot + i;
            if (counts[slot] < 0) {
                continue;
            }
            int count = Math.min(counts[slot] + events, HORIZON);
            counts[slot] = count;
            // Slots mostly have the same count.
            if (count != rated) {
                rated = count;
                rate = (double) events / count;
                fewest = Math.min(fewest, count);
            }
            double offset = values[i] - means[slot];
            means[slot] += rate * offset;
            updateDeviation(slot, offset * inverses[slot], rate);
        }
        stride = strideAfter(fewest);
    }

    private void updateDeviation(int slot, double distance, double rate) {
        double inverse = inverses[slot] / Math.sqrt((1 - rate) * (1 + rate * distance * distance));
        inverses[slot] = inverse < LARGEST_INVERSE ? inverse : LARGEST_INVERSE;
    }

    /**
     * Takes in one slot's value.
     *
     * @param leastReach it counts in full up to so many deviations, if that is beyond the tolerance
     */
    public void observe(int slot, double value, double leastReach) {
        double offset = value - means[slot];
        double distance = offset * inverses[slot];
        if (inverses[slot] != 0 && counts[slot] > 0 && Math.abs(distance) <= tolerance.reach) {
            pending[slot] = 0;
            double rate = count(slot);
            means[slot] += rate * offset;
            updateDeviation(slot, distance, rate);
        } else {
            observeWithCare(slot, value, leastReach);
        }
    }

    /** Counts a value, and returns its share in the slot's figures. */
    private double count(int slot) {
        counts[slot] = Math.min(counts[slot] + 1, HORIZON);
        return 1.0 / counts[slot];
    }

    private void observeWithCare(int slot, double value, double leastReach) {
        if (counts[slot] < 0 || Double.isNaN(value)) {
            return;
        }
        if (inverses[slot] == 0) {
            settle(slot, value);
            return;
        }
        double distance = (value - means[slot]) * inverses[slot];
        double reach = Math.max(reach(slot), leastReach);
        pending[slot] = Math.min(pending[slot] + 1, LONGEST_STREAK);
        distance = Vectors.clamp(distance, -reach, reach);
        if (pending[slot] > tolerance.patience && counts[slot] > SHORTEST_MEMORY) {
            // Surprises that keep coming mean that the past no longer describes this slot.
            counts[slot] -= counts[slot] / 8;
        }
        double rate = count(slot);
        means[slot] += rate * distance / inverses[slot];
        updateDeviation(slot, distance, rate);
    }

    /** Any of the first three different values may be an outlier, so the closest two of them set the first spread. */
    private void settle(int slot, double value) {
        double constant = means[slot];
        double held = pending[slot];
        if (counts[slot] == 0 || value == constant) {
            means[slot] = value;
            counts[slot] = Math.min(counts[slot] + 1, HORIZON);
        } else if (Double.isNaN(held)) {
            pending[slot] = value;
        } else if (value == held && counts[slot] == 1) {
            means[slot] = value;
            pending[slot] = constant;
            counts[slot] = 2;
        } else if (value != held
                && 2 * tolerance.reach * Math.abs(value - held)
                        < Math.min(Math.abs(value - constant), Math.abs(held - constant))) {
            counts[slot] = 1;
            spread(slot, held, value, constant);
        } else if (Math.abs(held - constant) <= Math.abs(value - constant)) {
            spread(slot, constant, held, value);
        } else {
            spread(slot, constant, value, held);
        }
    }

    private void spread(int slot, double usual, double near, double far) {
        double rate = 1.0 / ++counts[slot];
        means[slot] = usual + rate * (near - usual);
        inverses[slot] = Math.min(LARGEST_INVERSE, 1 / (Math.abs(near - usual) * Math.sqrt(rate * (1 - rate))));
        // A second value like the first is no outlier, however long the constant stretch before them.
        pending[slot] = counts[slot] > 2 ? Math.ceil(Math.log(counts[slot]) / Math.log(16)) : 1;
        observe(slot, far, 0);
        pending[slot] = 0;
    }

    /** For calm events: one in so many is enough to keep up slots that have seen this much. A power of two. */
    public int stride() {
        return stride;
    }

    private void review() {
        calm = true;
        int fewest = HORIZON;
        for (int i = 0; i < means.length; i++) {
            calm &= inverses[i] != 0 && pending[i] == 0;
            fewest = counts[i] < 0 ? fewest : Math.min(fewest, counts[i]);
        }
        stride = strideAfter(fewest);
    }

    private static int strideAfter(int values) {
        return Integer.highestOneBit(Math.max(1, Math.min(LONGEST_STRIDE, values / 64)));
    }

    @Override
    public void transfer(StateStream state) {
        means = state.numbers(means);
        int size = means.length;
        if (state.isReading) {
            inverses = new double[size];
            pending = new double[size];
            counts = new int[size];
        }
        state.numbers(inverses, 0, size);
        for (int from = 0; from < size; ) {
            int first = from;
            from += state.run(
                    first, size, next -> counts[next] == counts[first] && pending[next] == 0 && pending[first] == 0);
            Arrays.fill(counts, first, from, state.size(counts[first] + 1) - 1);
            pending[first] = state.flag(pending[first] != 0) ? state.number(pending[first]) : 0;
        }
        if (state.isReading) {
            review();
        }
    }
}
