package io.otol.core.internal.paper;

import io.otol.core.part.Draws;
import java.util.Arrays;

/**
 * One hidden layer of tanh units. The weights are the output's bias, the output weights, and then each feature's
 * weights into the hidden units, so that a new feature only appends.
 */
final class Network {
    private Network() {}

    static int size(int hidden, int features) {
        return 1 + hidden + hidden * features;
    }

    /** Random weights from the given index on: equal units would stay equal for ever. */
    static void initialise(double[] weights, int from, int hidden, Draws draws, long stream) {
        double inward = 1 / Math.sqrt(Math.max(1.0, (weights.length - 1.0) / hidden - 1));
        for (int i = Math.max(from, 1); i < weights.length; i++) {
            double deviation = i <= hidden ? 0.5 / Math.sqrt(hidden) : inward;
            weights[i] = deviation * gaussian(draws, stream, 0, i);
        }
    }

    /** Leaves the hidden units' outputs in the last argument. */
    static double score(double[] weights, double[] features, double[] units) {
        int hidden = units.length;
        Arrays.fill(units, 0);
        for (int i = 0; i < features.length; i++) {
            int row = size(hidden, i);
            for (int h = 0; h < hidden; h++) {
                units[h] += features[i] * weights[row + h];
            }
        }
        double score = weights[0];
        for (int h = 0; h < hidden; h++) {
            units[h] = 1 - 2 / (1 + Math.exp(2 * units[h]));
            score += weights[1 + h] * units[h];
        }
        return score;
    }

    /** Writes the score's gradient and returns the score. */
    static double gradient(double[] weights, double[] features, double[] units, double[] gradient) {
        double score = score(weights, features, units);
        int hidden = units.length;
        gradient[0] = 1;
        for (int h = 0; h < hidden; h++) {
            gradient[1 + h] = units[h];
            units[h] = weights[1 + h] * (1 - units[h] * units[h]);
        }
        for (int i = 0; i < features.length; i++) {
            int row = size(hidden, i);
            for (int h = 0; h < hidden; h++) {
                gradient[row + h] = features[i] * units[h];
            }
        }
        return score;
    }

    /** Box–Muller. Draw 0 of a round belongs to the interpolation. */
    static double gaussian(Draws draws, long stream, long round, int index) {
        double radius = Math.sqrt(-2 * StrictMath.log(1 - draws.uniform(stream, round, 2 * index + 1)));
        return radius * StrictMath.cos(2 * Math.PI * draws.uniform(stream, round, 2 * index + 2));
    }
}
