package io.otol.core.internal.lag;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;

/** A key's latest labels, and the season that explains them best. They become inputs of {@link LagFeatures}'s base. */
sealed interface LabelHistory permits WholeLabels, LabelChanges {
    int INPUTS = Findings.Lags.COUNT;

    /** A week of hours. */
    int LONGEST_SEASON = 168;

    /** The last two labels are inputs anyway. */
    int SHORTEST_SEASON = 3;
    /** In events. A review passes over all seasons, and the best one seldom changes. */
    int REVIEW_EVERY = 8;
    /** Of a season's errors, in events: a dozen turns of the longest season. */
    double MEMORY = 2000;
    /** A lag, or an error of a season, counts up to so many of the label's deviations. */
    double CLIP = 8;

    /** A season must beat the one in use by this much, because the weights have to be learned again. */
    double SWITCH_BELOW = 0.97;

    /** In events; 0 while there is none. */
    int season();

    /** Writes the {@link #INPUTS} earlier labels, in the user's units, with NaN for one that is not known. */
    void writeLabels(double[] labels);

    void add(double label, Input event);

    void write(StateWriter out);

    /** How many events back an input lies; 0 if it has no meaning yet. */
    default int lag(int input) {
        return input < 2 ? input + 1 : season() == 0 ? 0 : season() + input - 2;
    }

    /** A season is trusted once it has been compared over half its own length, and at least a dozen times. */
    static boolean isTried(int season, long round) {
        return round - season > Math.max(12, season / 2);
    }
}
