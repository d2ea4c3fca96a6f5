package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;

/** For ranking the inputs: how far the seasons move the score, and how much of the label they leave. It changes no prediction. */
final class SeasonalVariation {
    /** In events: many turns of a week of hours, so that the ranking does not swing with the season. */
    private static final int MEMORY = 2000;

    /** A bell curve's standard deviation is so many mean deviations. */
    private static final double BELL = 1.25;

    private double centre;
    private double moved;
    private double left;
    private int count;

    void add(double seasonal, double rest) {
        count = Math.min(MEMORY, count + 1);
        // Twice the rate of a plain mean, since the first seasons are the worst.
        double rate = 2.0 / (count + 1);
        centre = Ewma.next(centre, seasonal, rate);
        moved = Ewma.next(moved, Math.abs(seasonal - centre), rate);
        left = Ewma.next(left, Math.abs(rest), rate);
    }

    double moved() {
        return BELL * moved;
    }

    double left() {
        return BELL * left;
    }

    void transfer(StateStream state) {
        centre = state.number(centre);
        moved = state.number(moved);
        left = state.number(left);
        count = state.size(count);
    }
}
