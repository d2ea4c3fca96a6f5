package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Factors;
import io.otol.core.internal.math.UnitTriangle;
import java.util.Arrays;

/** The matrix as {@link Factors}. The inputs must be standardised. */
record FactoredCovariance(Factors factors) implements Covariance {
    /** A smaller drift of the intercept is treated like that of any weight. */
    private static final double MOVING_LEVEL = 1e-3;

    FactoredCovariance(int size, int widestBlock) {
        this(Factors.blank(size, widestBlock));
    }

    @Override
    public Covariance widened(int size, int widestBlock) {
        Factors wider = Factors.blank(size, widestBlock);
        System.arraycopy(factors.triangle(), 0, wider.triangle(), 0, factors.triangle().length);
        System.arraycopy(factors.diagonal(), 0, wider.diagonal(), 0, factors.diagonal().length);
        return new FactoredCovariance(wider);
    }

    @Override
    public void reset(Kalman.Of filter, int first, int lags) {
        float[] triangle = factors.triangle();
        Arrays.fill(triangle, UnitTriangle.columnStart(Math.min(first, factors.columns())), triangle.length, 0);
        for (int i = first; i < factors.diagonal().length; i++) {
            factors.diagonal()[i] = (float) filter.priorOf(i, lags);
        }
    }

    @Override
    public double roughVariance(double[] inputs) {
        float[] diagonal = factors.diagonal();
        double sum = 0;
        for (int i = 0; i < diagonal.length; i++) {
            sum += diagonal[i] * (inputs[i] * inputs[i]);
        }
        return sum;
    }

    @Override
    public double variance(double[] inputs, Scratch scratch) {
        return factors.variance(inputs, scratch.factored);
    }

    @Override
    public void update(Scratch scratch, double variance, double precision, double step, double[] weights) {
        factors.update(scratch.factored, precision, step, weights);
    }

    /**
     * Adding to D lets a weight drift together with those that make up for it, at no cost. That will not do for a level
     * that moves.
     */
    @Override
    public void drift(Kalman.Of filter, double[] inputs, int lags, int steps, Scratch scratch) {
        float[] diagonal = factors.diagonal();
        int features = Math.min(lags + 1, inputs.length);
        for (int i = 0; i < features; i++) {
            if (!drifts(inputs[i], diagonal[i])) {
                continue;
            }
            if (i == lags && i < factors.columns() && filter.interceptDrift() >= MOVING_LEVEL) {
                factors.addVariance(i, (float) (steps * filter.driftOf(i, lags)), scratch.factored);
            } else {
                diagonal[i] += (float) (steps * filter.driftOf(i, lags));
            }
        }
        float drift = (float) (steps * filter.weightDrift());
        for (int i = features; i < inputs.length; i++) {
            if (drifts(inputs[i], diagonal[i])) {
                diagonal[i] += drift;
            }
        }
    }

    /** A category that is absent is not getting less known: it would come back with a jolt. */
    private static boolean drifts(double input, float variance) {
        return input != 0 && variance < (float) LARGEST_VARIANCE;
    }

    @Override
    public void write(StateWriter out) {
        out.floats(factors.triangle(), 0, factors.triangle().length);
        out.floats(factors.diagonal(), 0, factors.diagonal().length);
    }

    @Override
    public void read(StateReader in) {
        in.floats(factors.triangle(), 0, factors.triangle().length);
        in.floats(factors.diagonal(), 0, factors.diagonal().length);
    }
}
