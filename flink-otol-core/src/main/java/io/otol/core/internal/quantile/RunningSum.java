package io.otol.core.internal.quantile;

import io.otol.core.internal.math.Vectors;

/**
 * The distribution of the sum of a forecast's steps so far, such as the demand over a lead time. It is 0 if every step is,
 * and else a gamma distribution with the sum's first three moments.
 */
public final class RunningSum {
    /** Of the variance that errors gain with the distance, about this share is common to the steps, as in a random walk. */
    public static final double COMMON = 0.75;

    /** Beyond this, Wilson and Hilferty's cube no longer resembles a gamma distribution. */
    private static final double MOST_SKEW = 3;

    /** With a smaller chance of 0 than this, what is not 0 has the skew of the whole. */
    private static final double RARE = 0.01;

    /**
     * The more a sum of sales varies beside its mean, the more its past understates what is to come. So its deviation grows by the first times what
     * that ratio has beyond the second, up to the third. They were chosen on cuts of four real panels.
     */
    private static final double VOLATILITY = 1.7;

    private static final double STEADY = 0.05;
    private static final double MOST_VOLATILE = 0.35;

    private int steps;
    private LabelBounds bounds = new LabelBounds(0, 0);
    private double mean;
    private double variance;
    private double deviations;
    private double ownVariances;
    private double ownThirds;
    private double zero = 1;

    /** The sum of the steps' chances of 0. What those add to the spread is plain chance, and is not understated. */
    private double zeros;

    /**
     * Adds a step, and returns the sum's distribution.
     *
     * @param expected the step's mean; NaN to take that of its quantiles
     * @param correlation of the step's error with those of the steps before
     */
    public Distribution add(Distribution step, double expected, double correlation) {
        Distribution.Moments own = step.moments();
        double deviation = Math.sqrt(own.variance());
        mean += Double.isNaN(expected) ? own.mean() : expected;
        variance += own.variance() + 2 * correlation * deviation * deviations;
        deviations += deviation;
        zeros += step.zero();
        bounds = bounds.plus(step.bounds());
        ownVariances += own.variance();
        ownThirds += own.third();
        zero *= step.zero() + correlation * Math.min(zero, step.zero()) * (1 - step.zero());
        if (++steps == 1 || zero == 1) {
            return step;
        }
        double centre = mean / (1 - zero);
        double scale = Math.sqrt(Math.max(0, (variance + mean * mean) / (1 - zero) - centre * centre));
        double skew = zero > RARE && centre > 0 ? 2 * scale / centre : ownThirds / Math.pow(ownVariances, 1.5);
        if (bounds.low() >= 0 && centre > 0) {
            double growth = VOLATILITY * (1 - zeros / steps) * Vectors.clamp(scale / centre - STEADY, 0, MOST_VOLATILE);
            // No sum varies more than if all its steps erred together.
            scale = Math.max(scale, Math.min(scale * (1 + growth), deviations));

            // At least that of a gamma distribution that starts at 0.
            skew = Math.max(skew, 2 * scale / centre);
        }
        double limited = Double.isNaN(skew) ? 0 : Vectors.clamp(skew, -MOST_SKEW, MOST_SKEW);
        return new Distribution(centre, scale, level -> gamma(level, limited), zero, step.isWhole(), bounds);
    }

    /** A quantile at a mean of 0 and a variance of 1 (Wilson and Hilferty, 1931), multiplied out so that no skew divides. */
    private static double gamma(double level, double skew) {
        double shifted = Normal.quantile(level) - skew / 6;
        double bent = skew * shifted / 6;
        return shifted * (1 + bent + bent * bent / 3);
    }
}
