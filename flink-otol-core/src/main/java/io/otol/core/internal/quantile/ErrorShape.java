package io.otol.core.internal.quantile;

import io.otol.core.internal.math.Vectors;
import java.util.function.DoubleUnaryOperator;

/**
 * The quantile function of a sample of errors. A small sample is drawn towards a logistic distribution, which also
 * continues the tails beyond the sample's ends.
 *
 * @param sorted its first {@code count} entries are the sample
 * @param trust the sample's share, from 0 to 1
 * @param skew 0 for a logistic distribution with a mean absolute error of 1; else a log-logistic one, whose labels have
 *     errors of this share of their size
 */
public record ErrorShape(float[] sorted, int count, double trust, double skew) implements DoubleUnaryOperator {
    /** For a positive label of which little is known. */
    public static final ErrorShape SKEWED = new ErrorShape(new float[0], 0, 0, 0.5);

    private static final double MEAN_ABSOLUTE_LOGIT = 2 * Math.log(2);

    @Override
    public double applyAsDouble(double level) {
        double prior = prior(level);
        if (count == 0) {
            return prior;
        }
        // A new error is as likely to fall into any of the count + 1 gaps.
        double rank = level * (count + 1) - 1;
        double within = Vectors.clamp(rank, 0, count - 1);
        int below = (int) within;
        double sample =
                sorted[below] + (within - below) * ((double) sorted[Math.min(below + 1, count - 1)] - sorted[below]);
        double beyond = rank == within ? 0 : prior - prior((within + 1) / (count + 1));
        return trust * (sample + beyond) + (1 - trust) * prior;
    }

    /** About what the prior's skew adds to the mean, beyond the median. */
    public double priorMean() {
        return (1 - trust) * skew;
    }

    private double prior(double level) {
        double logistic = Math.log(level / (1 - level)) / MEAN_ABSOLUTE_LOGIT;
        return skew == 0 ? logistic : Math.expm1(skew * logistic) / skew;
    }
}
