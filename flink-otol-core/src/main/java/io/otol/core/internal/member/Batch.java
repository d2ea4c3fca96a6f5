package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Widenable;
import java.util.Arrays;

/**
 * A few events that each tell a {@link Kalman} filter little, to be learned as one. Their inputs are summed in proportion
 * to their slopes. That gives the sum of their steps, and in the mean the sum of their information, for one update's cost.
 */
final class Batch extends Widenable {
    static final int SIZE = 8;

    /** Slopes this small have left nothing in the floats. */
    private static final double LEAST_NORM = 1e-20;

    private float[] gradient;
    private double squaredSlopes;
    private double precision;
    private int count;

    Batch(int size) {
        gradient = new float[size];
    }

    Batch widened(int size) {
        Batch wider = copy();
        wider.gradient = Arrays.copyOf(gradient, size);
        return wider;
    }

    /** Takes in an event, with its importance in both figures. Returns whether the batch is now full. */
    boolean add(double[] inputs, double slope, double ownPrecision) {
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] += (float) (slope * inputs[i]);
        }
        squaredSlopes += slope * slope;
        precision += ownPrecision;
        return ++count >= SIZE;
    }

    /** Writes the inputs of the one event that stands for all, and returns its slope. */
    double merge(double[] inputs) {
        double norm = Math.sqrt(squaredSlopes);
        double unit = norm < LEAST_NORM ? 0 : 1 / norm;
        for (int i = 0; i < gradient.length; i++) {
            inputs[i] = unit * gradient[i];
        }
        return norm;
    }

    double precision() {
        return precision;
    }

    void clear() {
        Arrays.fill(gradient, 0);
        squaredSlopes = 0;
        precision = 0;
        count = 0;
    }

    void transfer(StateStream state) {
        count = state.size(count);
        if (count > 0) {
            state.floats(gradient, 0, gradient.length);
            squaredSlopes = state.number(squaredSlopes);
            precision = state.number(precision);
        }
    }
}
