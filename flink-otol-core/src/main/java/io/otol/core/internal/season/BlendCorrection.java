package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Factors;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/**
 * Improves a blend at the key's usual distance, by a Kalman filter on how each forecast differs from it. Unlike the blend
 * it can subtract, and so take one profile's shape and another's level.
 */
final class BlendCorrection {
    /** A weight's first variance. It is small, so that the blend stands until the evidence is clear. */
    private static final float PRIOR = 0.005f;
    /** The variance that a weight gains with each label, which keeps the filter from freezing. */
    private static final float DRIFT = 5e-7f;

    /** A residual beyond so many usual errors counts less, as under Huber's loss. */
    private static final double RESIDUAL_CLIP = 1;

    /** A forecast's distance from the blend counts up to so many usual errors, so that no wild one sets the weights. */
    private static final double INPUT_CLIP = 50;

    /** Sound weights stay below 1 or so. The first errors after an idle stretch, which has none, can set them to thousands. */
    private static final double WILD = 10;

    private final double[] weights;
    private final Factors covariance;

    BlendCorrection(int size) {
        weights = new double[size];
        covariance = Factors.blank(size, size);
        restart();
    }

    private void restart() {
        Arrays.fill(weights, 0);
        Arrays.fill(covariance.triangle(), 0);
        Arrays.fill(covariance.diagonal(), PRIOR);
    }

    /** What to add to the blend. */
    double of(double[] forecasts, double blend) {
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            sum += weights[i] * (forecasts[i] - blend);
        }
        return sum;
    }

    /** Learns from a label. It overwrites the forecasts, and the last argument is scratch. */
    void learn(double[] forecasts, double blend, double label, double usualError, Factors.Scratch scratch) {
        double residual = label - blend - of(forecasts, blend);
        double largest = 0;
        for (double forecast : forecasts) {
            double distance = Math.abs(forecast - blend);
            largest = distance > largest ? distance : largest;
        }
        double noise = Math.max(
                largest / INPUT_CLIP,
                usualError * Math.sqrt(Math.max(1, Math.abs(residual) / (RESIDUAL_CLIP * usualError))));
        if (!(noise >= Double.MIN_NORMAL)) {
            return;
        }
        double unit = 1 / noise;
        for (int i = 0; i < weights.length; i++) {
            forecasts[i] = (forecasts[i] - blend) * unit;
        }
        double total = 1 + covariance.variance(forecasts, scratch);
        covariance.update(scratch, 1, residual * unit / total, weights);
        if (Vectors.dot(weights, weights) > WILD * WILD) {
            restart();
        }
        float[] diagonal = covariance.diagonal();
        for (int i = 0; i < diagonal.length; i++) {
            diagonal[i] += diagonal[i] < PRIOR ? DRIFT : 0;
        }
    }

    void transfer(StateStream state) {
        state.numbers(weights, 0, weights.length);
        state.floats(covariance.triangle(), 0, covariance.triangle().length);
        state.floats(covariance.diagonal(), 0, weights.length);
    }
}
