package io.otol.core.internal.quantile;

import java.util.function.DoubleUnaryOperator;

/**
 * What a label may turn out to be. It is a hurdle model: 0 with some chance, and else a centre plus a scaled error.
 *
 * @param shape the error's quantile function, which never falls
 * @param zero the chance of exactly 0. Unless it is 0 or 1, no label is negative
 * @param isWhole whether the labels are counts. With a chance of 0 they are small, and quantiles are rounded
 */
public record Distribution(
        double centre, double scale, DoubleUnaryOperator shape, double zero, boolean isWhole, LabelBounds bounds) {
    /** Quantiles that stand for the whole. So many catch 96% of a bell curve's variance. */
    private static final int POINTS = 32;

    /** The mean, and the second and third central moments. */
    record Moments(double mean, double variance, double third) {}

    /** The same, with no label above this. */
    public Distribution upTo(double most) {
        return new Distribution(centre, scale, shape, zero, isWhole, new LabelBounds(bounds.low(), bounds.clip(most)));
    }

    /** It never falls with the level, so quantiles do not cross. */
    public double quantile(double level) {
        if (level <= zero) {
            return bounds.clip(0);
        }
        double value = beyondZero((level - zero) / (1 - zero));
        return zero == 0 ? value : bounds.clip(isWhole ? Math.max(1, Math.rint(value)) : Math.max(0, value));
    }

    private double beyondZero(double level) {
        return bounds.clip(centre + scale * shape.applyAsDouble(level));
    }

    Moments moments() {
        double[] values = new double[POINTS];
        double mean = 0;
        for (int i = 0; i < POINTS; i++) {
            values[i] = beyondZero((i + 0.5) / POINTS);
            mean += (1 - zero) * values[i] / POINTS;
        }
        double variance = zero * mean * mean;
        double third = -variance * mean;
        for (double value : values) {
            double square = (1 - zero) * (value - mean) * (value - mean) / POINTS;
            variance += square;
            third += square * (value - mean);
        }
        return new Moments(mean, variance, third);
    }
}
