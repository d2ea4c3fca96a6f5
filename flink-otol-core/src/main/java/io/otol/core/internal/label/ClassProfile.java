package io.otol.core.internal.label;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/** When a class has come, and the mean and variance of each of its features. It changes only with the class's own labels. */
final class ClassProfile implements StateStream.Stored {
    /** In its own labels. */
    private static final double MEMORY = 1000;

    /** With fewer labels it has no known pace or shape. */
    private static final int FEWEST = 20;

    /** It has paused after so many of its usual gaps. */
    private static final double PAUSE = 30;

    /** A feature counts up to so many variances away, so that no single one decides. */
    private static final double FARTHEST = 36;

    private long count;
    private long first;
    private long last;
    private float[] means = {};
    private float[] variances = {};

    long last() {
        return last;
    }

    boolean isKnown() {
        return count >= FEWEST;
    }

    boolean hasPaused(long round) {
        return isKnown() && round - last > PAUSE * (last - first + 1) / count;
    }

    void add(double[] features, long round) {
        first = count == 0 ? round : first;
        last = round;
        double rate = 1 / Math.min(MEMORY, (double) ++count);
        if (means.length < features.length) {
            int known = means.length;
            means = Arrays.copyOf(means, features.length);
            variances = Arrays.copyOf(variances, features.length);
            Arrays.fill(means, known, means.length, Float.NaN);
        }
        for (int slot = 0; slot < features.length; slot++) {
            if (!Double.isNaN(features[slot])) {
                double miss = Float.isNaN(means[slot]) ? 0 : features[slot] - means[slot];
                means[slot] = (float) (features[slot] - (1 - rate) * miss);
                variances[slot] =
                        (float) Math.min(Float.MAX_VALUE, (1 - rate) * (variances[slot] + rate * miss * miss));
            }
        }
    }

    double variance(int slot) {
        return slot < variances.length ? variances[slot] : 0;
    }

    /** Up to a constant, under a bell curve with these variances. A feature that the class has never had counts as 0. */
    double logLikelihood(double[] features, double[] shared) {
        double sum = 0;
        for (int slot = 0; slot < features.length; slot++) {
            double miss = features[slot] - (slot < means.length && !Float.isNaN(means[slot]) ? means[slot] : 0);
            sum += shared[slot] > 0 && !Double.isNaN(miss) ? Math.min(FARTHEST, miss * miss / shared[slot]) : 0;
        }
        return -sum / 2;
    }

    @Override
    public void transfer(StateStream state) {
        count = state.count(count);
        first = state.count(first);
        last = state.count(last);
        means = state.floats(means, means.length);
        variances = state.isReading ? new float[means.length] : variances;
        state.floats(variances, 0, means.length);
    }
}
