package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/** A Kalman filter that all but stands still: with a full covariance for the dense inputs, and a diagonal one for the terms. */
final class LinearModel {
    /** Of a weight, for each event, in units of the noise. */
    private static final double DENSE_DRIFT = 0.000001;

    private final double prior;
    private final double[] weights = new double[Encoded.DENSE];
    private final double[] gain = new double[Encoded.DENSE];
    private final TermWeights terms;

    /** It grows with the inputs that are in use. */
    private double[][] covariance = {};

    /** @param prior a dense weight's variance at first */
    LinearModel(double prior, TermWeights terms) {
        this.prior = prior;
        this.terms = terms;
    }

    /** Also writes each category's weight into the row. */
    double score(Encoded inputs) {
        double score = Vectors.dot(weights, inputs.dense);
        for (int term = 0; term < inputs.terms; term++) {
            double weight = terms.weight(inputs.hashes[term]);
            score += weight * inputs.values[term];
            if (inputs.columns[term] >= 0) {
                inputs.row[inputs.columns[term]] = (float) weight;
            }
        }
        return score;
    }

    void learn(Encoded inputs, Descent step) {
        widen(inputs.width);
        int width = covariance.length;
        Arrays.fill(gain, 0);
        for (int i = 0; i < width; i++) {
            double input = inputs.dense[i];
            for (int j = 0; j < width && input != 0; j++) {
                gain[j] += input * covariance[i][j];
            }
        }
        double variance = Math.max(0, Vectors.dot(gain, inputs.dense));
        for (int term = 0; term < inputs.terms; term++) {
            variance += terms.variance(inputs.hashes[term]) * inputs.values[term] * inputs.values[term];
        }
        double innovation = 1 + step.weight() * variance;
        double descent = step.descent() / innovation;
        double weight = step.weight() / innovation;
        double root = Math.sqrt(weight);
        Vectors.add(descent, gain, weights);
        // Both factors alike, so that the matrix stays symmetric to the last bit.
        Vectors.scale(root, gain);
        for (int i = 0; i < width; i++) {
            double[] row = covariance[i];
            for (int j = 0; j < width; j++) {
                row[j] -= gain[i] * gain[j];
            }
            row[i] += row[i] < prior ? DENSE_DRIFT : 0;
        }
        for (int term = 0; term < inputs.terms; term++) {
            terms.learn(inputs.hashes[term], inputs.values[term], descent, weight);
        }
    }

    private void widen(int width) {
        double[][] old = covariance;
        if (width > old.length) {
            covariance = new double[width][width];
            for (int i = 0; i < width; i++) {
                covariance[i][i] = prior;
                if (i < old.length) {
                    System.arraycopy(old[i], 0, covariance[i], 0, old.length);
                }
            }
        }
    }

    void transfer(StateStream state) {
        int width = state.length(covariance.length);
        StateStream.check(width <= Encoded.DENSE, "its global model has too many dense inputs");
        widen(width);
        state.numbers(weights, 0, width);
        for (double[] row : covariance) {
            state.numbers(row, 0, width);
        }
        terms.transfer(state);
    }
}
