package io.otol.core.internal.quantile;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;

/**
 * A prediction interval by adaptive conformal inference (Gibbs and Candès, 2021; quantile tracking as in Angelopoulos
 * et al., 2023). A miss widens it and a hit narrows it, so its long-run coverage is the one asked for on any stream.
 */
public final class ConformalBand {
    /** In residuals. The spread follows the noise quickly, and leaves the long run to the multiple. */
    private static final double MEMORY = 30;
    /** A residual counts up to so many spreads, so that one outlier does not blow the interval up. */
    private static final double OUTLIER = 6;
    /** The share by which a miss widens the interval: the coverage settles within a few hundred labels. */
    private static final double STEP = 0.04;

    /** A run of equal labels narrows the interval to no less than this share of the radius that it began with. */
    private static final double LEAST_SHARE = 0.1;

    /** The first multiple for a coverage of 0.9, and the normal quantile that goes with that coverage. */
    private static final double USUAL_MULTIPLE = 2.2;

    private static final double USUAL_QUANTILE = Normal.quantile(0.95);

    /** A young band starts again after so many residuals in a row that are {@link #DWARFED} times smaller than its spread. */
    private static final int STREAK = 4;

    private static final double DWARFED = 20;

    /** The usual size of a residual; the band is a tracked multiple of it. */
    private double spread;

    private double multiple = USUAL_MULTIPLE;

    /** Above 0 where misses are to be rarer than one in ten: the band then starts wider, and learns more from each miss. */
    private double caution;

    /** The residuals in a row that the spread dwarfs: how many, and their sum. */
    private int dwarfed;

    private double dwarfedSum;

    /** A run of equal labels narrows it no further than this. */
    private double least;

    /** Suits a new band to a coverage above 0.9, whose misses are too rare to lead it there. */
    public void prepareFor(double coverage) {
        double quantile = Math.max(USUAL_QUANTILE, Normal.quantile((1 + coverage) / 2));
        caution = (quantile * quantile - USUAL_QUANTILE * USUAL_QUANTILE) / 2;
        multiple = firstMultiple();
    }

    private double firstMultiple() {
        return USUAL_MULTIPLE * Math.sqrt(1 + 2 * caution / (USUAL_QUANTILE * USUAL_QUANTILE));
    }

    /** The usual size of a residual. */
    public double spread() {
        return spread;
    }

    /** Half the interval's width after so many labels. Like Student's t, it allows for a spread that rests on few. */
    public double radius(long seen) {
        return multiple * spread * (1 + caution / seen);
    }

    /** Like {@link #radius}, but while no residual has given it a width, one that shrinks with the count of labels. */
    public double radiusOrGuess(double lastLabel, long seen) {
        return spread > 0 ? radius(seen) : (lastLabel == 0 ? 1 : Math.abs(lastLabel)) / seen;
    }

    /**
     * Takes in a label's distance from its prediction.
     *
     * @param seen how many residuals came before
     * @param repeats whether the label equals the one before
     */
    public void observe(double residual, boolean covered, double coverage, long seen, boolean repeats) {
        // The first prediction knew nothing, and its residual is just the label's size.
        if (seen == 0 || (repeats && covered && spread > 0 && radius(seen) <= least)) {
            return;
        }
        if (spread > 0) {
            double step = STEP * (1 + caution) + 1.0 / (seen + 2);
            multiple = Vectors.clamp(multiple * (1 + step * ((covered ? 0 : 1) - (1 - coverage))), 1e-3, 1e6);
        }
        double size = Math.abs(residual);
        if (!repeats) {
            outgrowWildStart(size, seen);
        }
        spread = Ewma.over(
                spread, spread > 0 ? Math.min(size, OUTLIER * spread) : size, Math.min(MEMORY, (double) seen));
        if (spread < 1e-100) {
            spread = 0;
        }
        if (!repeats || least == 0) {
            least = LEAST_SHARE * radius(seen);
        }
    }

    /** The first residuals have nothing to be cut off at, so a wild one would widen the band for hundreds of events. */
    private void outgrowWildStart(double size, long seen) {
        boolean isDwarfed = seen <= MEMORY && DWARFED * size < spread;
        dwarfed = isDwarfed ? dwarfed + 1 : 0;
        dwarfedSum = isDwarfed ? dwarfedSum + size : 0;
        if (dwarfed == STREAK) {
            spread = dwarfedSum / STREAK;
            multiple = firstMultiple();
            dwarfed = 0;
            dwarfedSum = 0;
        }
    }

    public void transfer(StateStream state) {
        spread = state.number(spread);
        multiple = state.number(multiple);
        least = state.number(least);
        caution = state.flag(caution > 0) ? state.number(caution) : 0;
        dwarfed = state.size(dwarfed);
        dwarfedSum = dwarfed > 0 ? state.number(dwarfedSum) : 0;
    }
}
