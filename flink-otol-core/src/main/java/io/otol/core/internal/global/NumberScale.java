package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Hashing;
import java.util.Arrays;

/** The median of a number over all keys, and its usual distance from that. They stand still until they are far out, since weights rest on them. */
final class NumberScale {
    private static final int SAMPLE = 64;

    /** Once the sample is full, at least one value in so many enters it. */
    private static final int SPARSEST = 64;

    private static final double TOLERANCE = 2;

    /** A value that lies more scales out counts as missing. */
    private static final double FARTHEST = 100;

    private final float[] sample = new float[SAMPLE];
    private long count;
    private double centre;
    private double scale;

    double centre() {
        return centre;
    }

    double scale() {
        return scale;
    }

    long count() {
        return count;
    }

    /** 0 for NaN, and while the number has not varied. */
    double standardised(double value) {
        return scaled(value - centre);
    }

    double scaled(double difference) {
        return Math.abs(difference) < FARTHEST * scale ? difference / scale : 0;
    }

    void add(double value) {
        long place =
                count < SAMPLE ? count : Long.remainderUnsigned(Hashing.mix(count), Math.min(count, SAMPLE * SPARSEST));
        count++;
        if (scale == 0 && count > 1) {
            scale = Math.abs(value - centre);
        }
        if (place < SAMPLE) {
            sample[(int) place] = (float) value;
            centre = count == 1 ? value : centre;
            refit();
        }
    }

    private void refit() {
        float[] sorted = Arrays.copyOf(sample, (int) Math.min(count, SAMPLE));
        Arrays.sort(sorted);
        float median = sorted[sorted.length / 2];
        int equal = 0;
        for (int i = 0; i < sorted.length; i++) {
            sorted[i] = Math.abs(sorted[i] - median);
            equal += sorted[i] == 0 ? 1 : 0;
        }
        Arrays.sort(sorted);
        // Of those that differ, so that a flag has the scale 1.
        double distance = equal == sorted.length ? scale : sorted[equal + (sorted.length - equal - 1) / 2];
        if (distance > TOLERANCE * scale
                || TOLERANCE * distance < scale
                || Math.abs(median - centre) > TOLERANCE * scale) {
            centre = equal == sorted.length && scale == 0 ? centre : median;
            scale = distance;
        }
    }

    void transfer(StateStream state) {
        count = state.count(count);
        centre = state.number(centre);
        scale = state.number(scale);
        state.floats(sample, 0, (int) Math.min(count, SAMPLE));
    }
}
