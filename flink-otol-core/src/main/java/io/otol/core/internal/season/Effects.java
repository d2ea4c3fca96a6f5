package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import java.util.Arrays;

/**
 * What standardised features add to the seasons, by a Kalman filter that keeps only variances. Profiles take labels less
 * this, so that last week's price is not mistaken for a season. The first input is the intercept, which it skips.
 */
public final class Effects {
    private static final float PRIOR = (float) 0.3;
    private static final double DRIFT = 1e-5;

    private float[] weights = {};
    private float[] variances = {};

    /** The features' part of the label, in its deviations. */
    public double of(double[] features) {
        double sum = 0;
        for (int i = Math.min(features.length - 1, weights.length); i > 0; i--) {
            sum += weights[i - 1] * features[i];
        }
        return sum;
    }

    /** Learns from what was left of a label after the seasons and {@link #of}. */
    public void learn(double[] features, double residual) {
        int known = weights.length;
        if (features.length - 1 > known) {
            weights = Arrays.copyOf(weights, features.length - 1);
            variances = Arrays.copyOf(variances, weights.length);
            Arrays.fill(variances, known, variances.length, PRIOR);
        }
        double total = 1;
        for (int i = 1; i < features.length; i++) {
            total += variances[i - 1] * features[i] * features[i];
        }
        for (int i = 1; i < features.length; i++) {
            double gain = variances[i - 1] * features[i];
            weights[i - 1] += (float) (gain * residual / total);
            variances[i - 1] += (float) ((gain == 0 ? 0 : DRIFT) - gain * gain / total);
        }
    }

    /** That of an input. */
    public double weight(int input) {
        return input > 0 && input <= weights.length ? weights[input - 1] : 0;
    }

    /** Writes it for {@link #read}. */
    public void write(StateWriter out) {
        out.count(weights.length);
        out.floats(weights, 0, weights.length);
        out.floats(variances, 0, variances.length);
    }

    /** Becomes what {@link #write} wrote. */
    public void read(StateReader in) {
        weights = new float[in.length()];
        variances = new float[weights.length];
        in.floats(weights, 0, weights.length);
        in.floats(variances, 0, variances.length);
    }
}
