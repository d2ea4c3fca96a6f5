package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/**
 * What standardised features add to the seasons, by a Kalman filter that keeps only variances. Profiles take labels less
 * this, so that last week's price is not mistaken for a season. It learns only from how features change: one that moves
 * slowly cannot be told from the level. The first input is the intercept, which it skips.
 */
final class RegressorEffects {
    /** A weight's first variance, in units of the label's. It is small, so that early noise is not taken for an effect. */
    private static final float PRIOR = 0.05f;
    /** The variance that a weight gains whenever its feature changes, so that an effect can change too. */
    private static final float DRIFT = 3e-5f;
    /** The features' means and the noise have a memory of 50 events, like the slow level of the labels. */
    private static final double MEAN_RATE = 0.02;

    /** A weight counts once its square is so many times its variance: 3.5 standard errors. */
    private static final double SIGNIFICANCE = 12;

    /** In the label's deviations. While those are still far too small, one residual could set a weight for good. */
    private static final double RESIDUAL_CLIP = 8;

    // One entry for each feature.
    private float[] weights = {};
    private float[] variances = {};
    private float[] lasts = {};
    private float[] means = {};

    /** The weights, shrunk to 0 unless they stand clear of their own uncertainty. They follow from the rest. */
    private float[] trusted = {};

    private long count;

    /** The mean square of the residuals. */
    private double noise = 1;

    /** How far these features move the label from where recent ones would, in its deviations. */
    double of(double[] inputs) {
        int size = Math.min(trusted.length, inputs.length - 1);
        float sum = 0;
        for (int i = 0; i < size; i++) {
            sum += trusted[i] * ((float) inputs[i + 1] - means[i]);
        }
        return sum;
    }

    /** Learns from what was left of a label after the seasons and {@link #of}. */
    void learn(double[] inputs, double given) {
        double residual = Vectors.clamp(given, -RESIDUAL_CLIP, RESIDUAL_CLIP);
        int size = inputs.length - 1;
        if (size > weights.length) {
            widen(size);
        }
        float total = 1;
        float doubted = 0;
        for (int i = 0; i < size; i++) {
            float change = (float) inputs[i + 1] - lasts[i];
            total += variances[i] * change * change;
            doubted += (weights[i] - trusted[i]) * change;
        }
        float rate = (float) Math.max(MEAN_RATE, 1.0 / ++count);
        noise = Ewma.next(noise, residual * residual, Math.max(MEAN_RATE, 1.0 / (count + 1)));
        float share = 1 / total;
        // The residual is that of the trusted weights. About half of a change is news to the seasons.
        float step = (float) (residual - doubted / 2) * share;
        for (int i = 0; i < size; i++) {
            float input = (float) inputs[i + 1];
            float gain = variances[i] * (input - lasts[i]);
            weights[i] += gain * step;
            variances[i] += (gain == 0 ? 0 : DRIFT) - gain * (gain * share);
            lasts[i] = input;
            means[i] += rate * (input - means[i]);
        }
        trust();
    }

    private void trust() {
        float factor = (float) (SIGNIFICANCE * noise);
        for (int i = 0; i < weights.length; i++) {
            float weight = weights[i];
            float doubt = factor * variances[i];
            trusted[i] = weight * weight > doubt ? weight - doubt / weight : 0;
        }
    }

    private void widen(int size) {
        int known = weights.length;
        weights = Arrays.copyOf(weights, size);
        variances = Arrays.copyOf(variances, size);
        lasts = Arrays.copyOf(lasts, size);
        means = Arrays.copyOf(means, size);
        trusted = Arrays.copyOf(trusted, size);
        Arrays.fill(variances, known, size, PRIOR);
    }

    double weight(int input) {
        return input > 0 && input <= trusted.length ? trusted[input - 1] : 0;
    }

    void transfer(StateStream state) {
        count = state.count(count);
        noise = state.number(noise);
        int size = state.length(weights.length);
        if (size > weights.length) {
            widen(size);
        }
        for (float[] values : new float[][] {weights, variances, lasts, means}) {
            state.floats(values, 0, size);
        }
        trust();
    }
}
