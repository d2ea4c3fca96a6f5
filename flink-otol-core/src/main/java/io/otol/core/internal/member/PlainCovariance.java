package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Triangle;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;

/** The matrix itself, in doubles. */
final class PlainCovariance implements Covariance {
    /** That of the first so many inputs, as a {@link Triangle}. */
    private final double[] block;

    private final int full;
    private final double[] variances;

    PlainCovariance(int size, int widestBlock) {
        full = Math.min(size, widestBlock);
        block = new double[Triangle.rowStart(full)];
        variances = new double[size - full];
    }

    @Override
    public Covariance widened(int size, int widestBlock) {
        PlainCovariance wider = new PlainCovariance(size, widestBlock);
        System.arraycopy(variances, 0, wider.variances, 0, variances.length);
        System.arraycopy(block, 0, wider.block, 0, block.length);
        return wider;
    }

    @Override
    public void reset(Kalman.Of filter, int first, int lags) {
        Arrays.fill(block, Triangle.rowStart(Math.min(first, full)), block.length, 0);
        for (int i = first; i < full + variances.length; i++) {
            if (i < full) {
                block[Triangle.rowStart(i) + i] = filter.priorOf(i, lags);
            } else {
                variances[i - full] = filter.priorOf(i, lags);
            }
        }
    }

    @Override
    public double roughVariance(double[] inputs) {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double variance(double[] inputs, Scratch scratch) {
        double[] gain = scratch.gain.ofLength(inputs.length);
        Triangle.multiply(block, full, inputs, gain);
        for (int i = full; i < inputs.length; i++) {
            gain[i] = variances[i - full] * inputs[i];
        }
        return Math.max(0, Vectors.dot(gain, inputs));
    }

    @Override
    public void update(Scratch scratch, double variance, double precision, double step, double[] weights) {
        double[] gain = scratch.gain.last();
        Vectors.add(step, gain, weights);
        Vectors.scale(Math.sqrt(precision / (1 + precision * variance)), gain);
        Triangle.subtractOuter(block, full, gain);
        for (int i = full; i < gain.length; i++) {
            variances[i - full] = Math.max(0, variances[i - full] - gain[i] * gain[i]);
        }
    }

    @Override
    public void drift(Kalman.Of filter, double[] inputs, int lags, int steps, Scratch scratch) {
        for (int i = 0; i < inputs.length; i++) {
            // A category that is absent is not getting less known: it would come back with a jolt.
            if (inputs[i] == 0) {
                continue;
            }
            if (i < full) {
                int diagonal = Triangle.rowStart(i) + i;
                block[diagonal] += block[diagonal] < LARGEST_VARIANCE ? steps * filter.driftOf(i, lags) : 0;
            } else {
                variances[i - full] += variances[i - full] < LARGEST_VARIANCE ? steps * filter.driftOf(i, lags) : 0;
            }
        }
    }

    @Override
    public void write(StateWriter out) {
        out.numbers(block, 0, block.length);
        out.numbers(variances, 0, variances.length);
    }

    @Override
    public void read(StateReader in) {
        in.numbers(block, 0, block.length);
        in.numbers(variances, 0, variances.length);
    }
}
