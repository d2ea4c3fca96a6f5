package io.otol.core.internal.forecast;

import java.util.ArrayList;
import java.util.List;

/**
 * The constants of one exponential smoother, in the error-correction form of Hyndman et al. (2008).
 *
 * @param alpha the share of an error that moves the level
 * @param beta the share of that which moves the local trend
 * @param damping the share of the local trend that is left after each step
 * @param drift the share of the whole series' slope that it follows; the Theta method follows half
 * @param echo the share of what the level has left of an error that is still there a step later (Taylor, 2003)
 * @param shortRate the share of that which moves the short season's slot; NaN without that season
 * @param longRate the same for the long season
 * @param prior its weight before any trial
 */
record Smoother(
        double alpha,
        double beta,
        double damping,
        double drift,
        double echo,
        double shortRate,
        double longRate,
        double prior) {
    private static final double NONE = Double.NaN;
    private static final double[] ALPHAS = {0.01, 0.05, 0.15, 0.35, 0.65, 1};

    private static final double DOUBTED = 0.2;

    /** Rows of beta, damping, drift and the prior. A trend that the trials happen to favour does the most harm. */
    private static final double[][] TRENDS = {
        {0, 0, 0, 1}, {0, 0, 0.5, 1.5}, {0, 0, 1, 0.5}, {0.05, 0.98, 0, 0.5}, {0.25, 0.9, 0, 0.3}
    };

    /** Rows of alpha and echo, for series that return to their level. */
    private static final double[][] ECHOES = {
        {0.002, 0.6}, {0.002, 0.9}, {0.002, 0.98}, {0.02, 0.7}, {0.02, 0.93}, {0.1, 0.6}
    };

    /** By the number of periods: rows of the short and the long rate. */
    private static final double[][][] SEASONS = {
        {{NONE, NONE}},
        {{NONE, NONE}, {0, NONE}, {0.1, NONE}, {0.3, NONE}, {0.7, NONE}},
        {{NONE, NONE}, {0.1, NONE}, {0.4, NONE}, {0.9, NONE}, {0, 0}, {0.05, 0.15}, {0.1, 0.6}}
    };

    /**
     * Its prior where most labels are 0. Those say so little that a quick level, a trend or a moving season mostly follows
     * chance, which is why Croston's method uses small rates.
     */
    double priorIfIntermittent() {
        return prior / Math.sqrt(alpha + ALPHAS[0]) * (beta + drift > 0 ? DOUBTED : 1) * (shortRate > 0 ? DOUBTED : 1);
    }

    /** All that are tried on a series with so many periods. */
    static List<Smoother> all(int periods) {
        List<Smoother> all = new ArrayList<>();
        for (double[] rates : SEASONS[periods]) {
            for (double alpha : ALPHAS) {
                for (double[] trend : TRENDS) {
                    // A slow level cannot keep up with a trend of its own.
                    if (trend[0] == 0 || alpha > 0.1) {
                        all.add(new Smoother(alpha, trend[0], trend[1], trend[2], 0, rates[0], rates[1], trend[3]));
                    }
                }
            }
            for (double[] echo : ECHOES) {

                all.add(new Smoother(echo[0], 0, 0, 0, echo[1], rates[0], rates[1], 1));
            }
        }
        return all;
    }
}
