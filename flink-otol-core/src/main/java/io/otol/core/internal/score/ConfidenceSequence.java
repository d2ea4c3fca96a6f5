package io.otol.core.internal.score;

/**
 * A 95% band around a running sum that holds at all times at once: the asymptotic confidence sequence of Waudby-Smith
 * et al., "Time-uniform central limit theory", with the uncentred variance, which also covers a mean that drifts.
 */
public final class ConfidenceSequence {
    /** The band rests on a central limit, so it says nothing before this many terms. */
    private static final int BURN_IN = 20;

    /** The chance that the band ever misses the mean, however often it is looked at. */
    private static final double ALPHA = 0.05;

    /** Makes the band tightest at about a thousand terms. */
    private static final double TUNING = 0.008;

    private ConfidenceSequence() {}

    /** Half the band's width; NaN if there are too few terms. */
    public static double radius(long terms, double sumOfSquares) {
        if (terms < BURN_IN) {
            return Double.NaN;
        }
        double stretch = terms * TUNING + 1;
        return Math.sqrt(sumOfSquares / terms * 2 * stretch / TUNING * Math.log(Math.sqrt(stretch) / ALPHA));
    }
}
