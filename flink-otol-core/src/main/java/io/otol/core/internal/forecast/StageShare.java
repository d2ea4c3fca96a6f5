package io.otol.core.internal.forecast;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Period;
import java.util.stream.Stream;

/**
 * The share of a forecast that goes to the model's own stages. It follows the errors that each side expects, and is larger
 * where the stages know a season that the history is too short for.
 */
final class StageShare {
    /** The stages' odds where they expect the same error, and the power of the errors' ratio by which those change. */
    private static final double ODDS = 0.45;

    private static final double POWER = 4;

    /** Their odds halve where they lie so many errors off, unless they know a longer season. */
    private static final double APART = 8;

    /** Their odds are so many times higher if they know a longer season, or the only one. */
    private static final double WITH_LONGER_SEASON = 5;

    private static final double WITH_ONLY_SEASON = 50;

    /** A longer season matters more far ahead: the odds double at this share of the history's length, and gain at most the second. */
    private static final double DOUBLING_DISTANCE = 0.06;

    private static final double MOST_GAIN = 10;

    /** A history without the season cannot show what missing it costs. That is taken to be this share of the disagreement. */
    private static final double BLIND_SPOT = 0.1;

    /** The share of their smaller error that the spread follows. Their own estimate of it is rough. */
    private static final double SHARPENING = 0.3;

    private final int length;
    private final boolean areMisled;
    private final boolean knowLongerSeason;
    private final boolean knowOnlySeason;

    /**
     * @param rounds the labels that the stages have learned
     * @param areMisled whether they take a cycle or a step for a season
     */
    StageShare(Grid grid, int[] periods, long rounds, boolean areMisled) {
        this.areMisled = areMisled;
        length = grid.size();
        long step = grid.cadence().millis();
        boolean haveSeenMore = rounds > Samples.count(grid.labels()) + 1;
        knowLongerSeason = Periods.isInSecondTurn(grid)
                || (haveSeenMore
                        && (step < Cadence.DAY ? Stream.of(Period.DAY, Period.WEEK) : Stream.of(Period.YEAR))
                                .anyMatch(period -> (double) rounds * step > period.millis()
                                        && (double) length * step < Periods.FEWEST_LONG_TURNS * period.millis()));
        knowOnlySeason = knowLongerSeason && periods.length == 0;
    }

    /**
     * For one step, given the history's forecast and its mean absolute error.
     *
     * @param zero the chance of a 0
     * @param needsHindsight whether a cause or a break has shaped that forecast, which the stages cannot tell from the level
     */
    double of(int distance, double forecast, double error, double zero, boolean needsHindsight, Opinion stages) {
        if (areMisled || (needsHindsight && !knowOnlySeason) || !(stages.error() > 0) || !(error > 0)) {
            return 0;
        }
        double disagreement = stages.prediction() - forecast;
        double own = knowOnlySeason ? Math.hypot(error, BLIND_SPOT * disagreement) : error;
        // The stages cut a rare sale off as an outlier, and so understate both its mean and their error.
        double odds =
                ODDS * (1 - zero) * (1 - zero) * Math.pow(Math.min((1 - zero) * own / stages.error(), 1 / zero), POWER);
        double far = distance / (DOUBLING_DISTANCE * length);
        double apart = disagreement / (APART * error);
        odds *= knowLongerSeason
                ? (knowOnlySeason ? WITH_ONLY_SEASON : WITH_LONGER_SEASON) * (1 + Math.min(MOST_GAIN, far * far))
                : 1 / (1 + apart * apart);
        return 1 - 1 / (1 + odds);
    }

    /** The mean absolute error of the mixed forecast, given the history's. */
    double mixedError(double share, double error, Opinion stages) {
        double difference = stages.error() - error;
        return share == 0
                ? error
                : error + share * (knowLongerSeason ? difference : SHARPENING * Math.min(0, difference));
    }
}
