package io.otol.core.internal.migrate;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Factors;
import io.otol.core.internal.math.Triangle;
import io.otol.core.internal.math.UnitTriangle;
import io.otol.core.internal.member.Kalman;
import io.otol.core.internal.stage.Stage;

/**
 * A Kalman filter that kept its covariance as a matrix of doubles.
 *
 * @param block that of the first inputs, as a {@link Triangle}
 * @param variances those of the other inputs
 * @param shift led from the mean to what its loss wanted, such as a quantile
 */
record PlainKalman(double[] weights, double[] block, double[] variances, double spread, long surprises, double shift) {
    // The widest blocks that such filters had.
    static final int WIDE = 64;
    static final int NARROW = 20;

    private static final float LEAST_VARIANCE = 1e-15f;

    static PlainKalman read(int widestBlock, StateReader in) {
        double[] weights = in.numbers();
        int full = Math.min(weights.length, widestBlock);
        double[] block = new double[Triangle.rowStart(full)];
        double[] variances = new double[weights.length - full];
        in.numbers(block, 0, block.length);
        in.numbers(variances, 0, variances.length);
        return new PlainKalman(weights, block, variances, in.number(), in.count(), in.number());
    }

    Stage as(Kalman.Of today) {
        Factors factors = factored(today.widestBlock());
        StateWriter out = new StateWriter(null);
        out.numbers(weights);
        out.floats(factors.triangle(), 0, factors.triangle().length);
        out.floats(factors.diagonal(), 0, weights.length);
        // No event waits in a batch, and a classifier soon learns its usual variance.
        out.count(0);
        out.number(spread);
        out.count(surprises);
        out.number(0);
        return today.read(out.reread());
    }

    /** As U·D·Uᵀ, by Cholesky's method from the last column to the first. Inputs beyond the columns keep only their variances. */
    private Factors factored(int mostColumns) {
        Factors factors = Factors.blank(weights.length, mostColumns);
        double[] rest = block.clone();
        int full = weights.length - variances.length;
        for (int column = weights.length - 1; column >= 0; column--) {
            int start = Triangle.rowStart(column);
            double variance = column < full ? rest[start + column] : variances[column - full];
            factors.diagonal()[column] = Math.max(LEAST_VARIANCE, (float) variance);
            for (int row = 0;
                    row < column && column < Math.min(full, factors.columns()) && variance > LEAST_VARIANCE;
                    row++) {
                double factor = rest[start + row] / variance;
                factors.triangle()[UnitTriangle.columnStart(column) + row] = (float) factor;
                for (int other = 0; other <= row; other++) {
                    rest[Triangle.rowStart(row) + other] -= factor * rest[start + other];
                }
            }
        }
        return factors;
    }
}
