package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Triangle;
import io.otol.core.internal.math.Vectors;

/**
 * Improves a blend at the key's usual distance, by a Kalman filter on how each forecast differs from it. Unlike the blend
 * it can subtract, and so take one profile's shape and another's level.
 */
final class Refiner {
    private static final double PRIOR = 0.005;
    private static final double DRIFT = 5e-7;

    /** A residual counts in full up to this many usual errors, and a difference up to that many. */
    private static final double REACH = 1;

    private static final double CLIP = 50;

    private final double[] weights;
    private final double[] covariance;

    /** For so many forecasts. */
    Refiner(int size) {
        weights = new double[size];
        covariance = Triangle.widened(new double[0], size, PRIOR);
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
    void learn(double[] forecasts, double blend, double label, double usualError, double[] gain) {
        double residual = label - blend - of(forecasts, blend);
        double largest = 0;
        for (double forecast : forecasts) {
            largest = Math.max(largest, Math.abs(forecast - blend));
        }
        double noise = Math.max(
                largest / CLIP, usualError * Math.sqrt(Math.max(1, Math.abs(residual) / (REACH * usualError))));
        if (!(noise > 0)) {
            return;
        }
        for (int i = 0; i < weights.length; i++) {
            forecasts[i] = (forecasts[i] - blend) / noise;
        }
        Triangle.multiply(covariance, weights.length, forecasts, gain);
        double total = 1 + Math.max(0, Vectors.dot(gain, forecasts));
        Vectors.add(residual / noise / total, gain, weights);
        Vectors.scale(1 / Math.sqrt(total), gain);
        Triangle.subtractOuter(covariance, weights.length, gain);
        for (int i = 0; i < weights.length; i++) {
            int diagonal = Triangle.rowStart(i) + i;
            covariance[diagonal] += covariance[diagonal] < PRIOR ? DRIFT : 0;
        }
    }

    /** Writes it for {@link #read}. */
    void write(StateWriter out) {
        out.numbers(weights, 0, weights.length);
        out.numbers(covariance, 0, covariance.length);
    }

    /** Becomes what {@link #write} wrote. */
    void read(StateReader in) {
        in.numbers(weights, 0, weights.length);
        in.numbers(covariance, 0, covariance.length);
    }
}
