package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;

/** How far ahead a key's predictions usually are, and how far off. Other predictions are measured against that. */
public final class Usual {
    private static final double MEMORY = 100;
    private static final double OUTLIER = 8;
    private static final double FADE = 1;

    /** A distance counts as usual up to this many times the mean. */
    private static final double LEEWAY = 1.5;

    private long count;
    private double logDistance;
    private double error;

    /** Takes in a prediction's distance in steps, and its error. */
    public void add(double distance, double residual) {
        double rate = 1 / Math.min(MEMORY, (double) ++count);
        // A new delay is followed more quickly than the errors.
        logDistance += Math.max(rate, 0.05) * (Math.log(Math.max(1, distance)) - logDistance);
        error += rate * (Math.abs(clip(residual)) - error);
    }

    /** The residual, unless it is far beyond the usual. */
    public double clip(double residual) {
        return error > 0 && count > 3
                ? Math.copySign(Math.min(Math.abs(residual), OUTLIER * error), residual)
                : residual;
    }

    /** 1 at the usual distance or nearer, and falling towards 0 beyond it. */
    public double freshness(double distance) {
        return distance <= 1 || count == 0 ? 1 : Math.min(1, Math.pow(LEEWAY * Math.exp(logDistance) / distance, FADE));
    }

    /** How many times the usual error another is; at least 1. */
    public double widening(double otherError) {
        return error > 0 ? Math.max(1, otherError / error) : 1;
    }

    /** Writes it for {@link #read}. */
    public void write(StateWriter out) {
        out.count(count);
        out.number(logDistance);
        out.number(error);
    }

    /** Becomes what {@link #write} wrote. */
    public void read(StateReader in) {
        count = in.count();
        logDistance = in.number();
        error = in.number();
    }
}
