package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;

/**
 * A prediction interval by adaptive conformal inference (Gibbs and Candès, 2021; quantile tracking as in Angelopoulos
 * et al., 2023). A miss widens it and a hit narrows it, so its long-run coverage is the one asked for on any stream.
 */
public final class ConformalBand {
    private static final double MEMORY = 30;
    private static final double OUTLIER = 6;
    private static final double STEP = 0.04;

    /** Of the radius that a run of equal labels began with. */
    private static final double LEAST_SHARE = 0.1;

    /** The usual size of a residual; the band is a tracked multiple of it. */
    private double spread;

    private double multiple = 2.2;

    /** A run of equal labels narrows it no further than this. NaN for one stored in format 1, which had no such limit. */
    private double least;

    /** Half the interval's width. */
    public double radius() {
        return multiple * spread;
    }

    /** Like {@link #radius()}, but while no residual has given it a width, one that shrinks with the count of labels. */
    public double radiusOrGuess(double lastLabel, long seen) {
        return spread > 0 || Double.isNaN(least) ? radius() : (lastLabel == 0 ? 1 : Math.abs(lastLabel)) / seen;
    }

    /**
     * Takes in a label's distance from its prediction.
     *
     * @param seen how many residuals came before
     * @param repeats whether the label equals the one before
     */
    public void observe(double residual, boolean covered, double coverage, long seen, boolean repeats) {
        // The first prediction knew nothing, and its residual is just the label's size.
        if (seen == 0 || (repeats && covered && spread > 0 && radius() <= least)) {
            return;
        }
        if (spread > 0) {
            double step = STEP + 1.0 / (seen + 2);
            multiple = Vectors.clamp(multiple * (1 + step * ((covered ? 0 : 1) - (1 - coverage))), 1e-3, 1e6);
        }
        double size = Math.abs(residual);
        spread += ((spread > 0 ? Math.min(size, OUTLIER * spread) : size) - spread) / Math.min(MEMORY, (double) seen);
        if (spread < 1e-100) {
            spread = 0;
        }
        if ((!repeats || least == 0) && !Double.isNaN(least)) {
            least = LEAST_SHARE * radius();
        }
    }

    /** Writes it for {@link #read}. */
    public void write(StateWriter out) {
        out.number(spread);
        out.number(multiple);
        out.number(least);
    }

    /** Becomes what {@link #write} wrote. */
    public void read(StateReader in) {
        spread = in.number();
        multiple = in.number();
        least = in.version() == 1 ? Double.NaN : in.number();
    }
}
