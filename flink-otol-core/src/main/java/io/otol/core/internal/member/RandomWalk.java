package io.otol.core.internal.member;

import io.otol.core.internal.math.Factors;
import io.otol.core.internal.math.UnitTriangle;
import java.util.Arrays;

/**
 * What a {@link Kalman} filter assumes of its weights: their prior variances, and those of each step, in units of the label's noise.
 * The inputs must be standardised.
 */
public record RandomWalk(double prior, double lagPrior, double weightDrift, double lagDrift, double interceptDrift) {
    /** An input that never moves would otherwise gather uncertainty without end. */
    private static final float LARGEST_VARIANCE = 1e4f;

    /** A smaller drift of the intercept is treated like that of any weight. */
    private static final double MOVING_LEVEL = 1e-3;

    /** Gives the inputs from this one on their priors, and no link to any other. */
    void reset(Factors covariance, int first, int lags) {
        float[] triangle = covariance.triangle();
        Arrays.fill(triangle, UnitTriangle.columnStart(Math.min(first, covariance.columns())), triangle.length, 0);
        for (int i = first; i < covariance.diagonal().length; i++) {
            covariance.diagonal()[i] = (float) (i < lags ? lagPrior : prior);
        }
    }

    /**
     * Lets the weights of these inputs take so many steps. Adding to D lets a weight drift together with those that make up for it, at
     * no cost. That will not do for a level that moves.
     */
    void drift(Factors covariance, double[] inputs, int lags, int steps, Factors.Scratch scratch) {
        float[] diagonal = covariance.diagonal();
        int features = Math.min(lags + 1, inputs.length);
        for (int i = 0; i < features; i++) {
            if (!drifts(inputs[i], diagonal[i])) {
                continue;
            }
            if (i == lags && i < covariance.columns() && interceptDrift >= MOVING_LEVEL) {
                covariance.addVariance(i, (float) (steps * interceptDrift), scratch);
            } else {
                diagonal[i] += (float) (steps * (i < lags ? lagDrift : interceptDrift));
            }
        }
        float drift = (float) (steps * weightDrift);
        for (int i = features; i < inputs.length; i++) {
            if (drifts(inputs[i], diagonal[i])) {
                diagonal[i] += drift;
            }
        }
    }

    /** A category that is absent is not getting less known: it would come back with a jolt. */
    private static boolean drifts(double input, float variance) {
        return input != 0 && variance < LARGEST_VARIANCE;
    }
}
