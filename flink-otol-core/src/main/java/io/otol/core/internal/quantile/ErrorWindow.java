package io.otol.core.internal.quantile;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/** A key's latest errors, each in units of its own expected size, in the order of their coming and also sorted. */
public final class ErrorWindow {
    /** A decile of so many is off by 0.015 in its level. */
    private static final int CAPACITY = 400;

    /** The logistic prior counts as so many errors. */
    private static final double PRIOR = 8;

    /** Keeps a float finite. */
    private static final double LARGEST = 1e6;

    private float[] ring = {};
    private float[] sorted = {};
    private int count;
    private int oldest;

    public void add(double error) {
        // Adding 0 turns −0 into 0, which a search tells apart.
        float value = (float) Vectors.clamp(error, -LARGEST, LARGEST) + 0f;
        if (count == CAPACITY) {
            int at = Arrays.binarySearch(sorted, 0, count, ring[oldest]);
            System.arraycopy(sorted, at + 1, sorted, at, --count - at);
            ring[oldest] = value;
            oldest = (oldest + 1) % CAPACITY;
        } else {
            if (count == ring.length) {
                ring = Arrays.copyOf(ring, Math.min(CAPACITY, 2 * count + 8));
                sorted = Arrays.copyOf(sorted, ring.length);
            }
            ring[count] = value;
        }
        int found = Arrays.binarySearch(sorted, 0, count, value);
        int at = found < 0 ? -found - 1 : found;
        System.arraycopy(sorted, at, sorted, at + 1, count++ - at);
        sorted[at] = value;
    }

    /** It holds only until the next error is added. */
    public ErrorShape shape() {
        return new ErrorShape(sorted, count, count / (count + PRIOR), 0);
    }

    public void transfer(StateStream state) {
        ring = state.floats(ring, count);
        oldest = state.size(oldest);
        if (state.isReading) {
            count = ring.length;
            StateStream.check(count <= CAPACITY && oldest < CAPACITY, "it has too many errors for its quantiles");
            sorted = ring.clone();
            Arrays.sort(sorted);
        }
    }
}
