package io.otol.core.internal.season;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Vectors;

/** How far ahead a key's predictions usually are, and how far off. Other predictions are measured against that. */
public final class TypicalError {
    /** In events: steady enough to be a unit, and quick enough to follow the noise. */
    private static final double MEMORY = 100;
    /** An error counts up to so many usual ones, so that one outlier does not change the unit. */
    private static final double OUTLIER = 8;

    /** A distance counts as usual up to this many times the mean. */
    private static final double LEEWAY = 1.5;

    /** Among irregular events, a gap of three times the mean is ordinary. */
    private static final double IRREGULAR_LEEWAY = 3;
    /** A memory of 20 events, since a new delay of the labels must be followed sooner than their errors. */
    private static final double DISTANCE_RATE = 0.05;

    /** Keeps an interval finite where the usual error is all but 0. */
    private static final double WIDEST = 1e4;

    private long count;
    private double logDistance;
    private double error;

    /** Takes in a prediction's distance in steps, and its error. */
    public void add(double distance, double residual) {
        double rate = 1 / Math.min(MEMORY, (double) ++count);
        // A new delay is followed more quickly than the errors.
        logDistance = Ewma.next(logDistance, Math.log(Math.max(1, distance)), Math.max(rate, DISTANCE_RATE));
        error = Ewma.next(error, Math.abs(clip(residual)), rate);
    }

    /** The mean absolute error; 0 while unknown. */
    double error() {
        return error;
    }

    /** The residual, unless it is far beyond the usual. */
    double clip(double residual) {
        return error > 0 && count > 3
                ? Math.copySign(Math.min(Math.abs(residual), OUTLIER * error), residual)
                : residual;
    }

    /** 1 at the usual distance or nearer, and falling towards 0 beyond it. */
    double freshness(Moment moment) {
        double leeway = moment.cadence().regular() ? LEEWAY : IRREGULAR_LEEWAY;
        double share = leeway * Math.exp(logDistance) / moment.distance();
        return share >= 1 || count == 0 ? 1 : share * share;
    }

    /** How many times the usual error another is; at least 1. */
    public double widening(double otherError) {
        return error > 0 ? Vectors.clamp(otherError / error, 1, WIDEST) : 1;
    }

    public void transfer(StateStream state) {
        count = state.count(count);
        logDistance = state.number(logDistance);
        error = state.number(error);
    }
}
