package io.otol.core.internal.lag;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A key's last two labels, the changes that led to them, and the season that explains those best. Changes have no origin, so floats will do,
 * and all seasons are then compared in one loop that the JIT turns into vector instructions.
 */
final class LabelHistory {
    static final int INPUTS = Findings.Lags.COUNT;

    /** A week of hours. */
    private static final int LONGEST_SEASON = 168;

    /** The last two labels are inputs anyway. */
    private static final int SHORTEST_SEASON = 3;
    /** In events. A review passes over all seasons, and the best one seldom changes. */
    private static final int REVIEW_EVERY = 8;
    /** Of a season's errors, in events: a dozen turns of the longest season. */
    private static final double MEMORY = 2000;
    /** A lag, or an error of a season, counts up to so many of the label's deviations. */
    static final double CLIP = 8;

    /** A season must beat the one in use by this much, because the weights have to be learned again. */
    private static final double SWITCH_BELOW = 0.97;

    private static final float FADE = (float) (1 - 1 / MEMORY);

    /** Of the cap. It keeps the surprises of an exact rhythm from fading into subnormal numbers, which are slow. */
    private static final float LEAST_SURPRISE = 1e-9f;

    /** The arrays grow by so many places, which divides both lengths that they can end at. */
    private static final int GROWTH = 28;

    /** With steps of an hour or more, a longer season is all but always a week or a year, which the clock knows. */
    private static final int LONGEST_BESIDE_CLOCK = 56;

    private final boolean clocked;

    /** Whether it has stopped at {@link #LONGEST_BESIDE_CLOCK}. That is for good, so that no season starts late. */
    private boolean stopped;

    /** NaN until there is one. */
    private double last = Double.NaN;

    private double beforeLast = Double.NaN;

    /** The latest first, in the user's units. */
    private float[] changes = {};

    /** At s − 1: the fading sum of how far a change lies from the one s events before. */
    private float[] surprises = {};

    private int known;

    /** In events; 0 while there is none. */
    private int season;

    /** The label a season before the next. It follows the changes, and each review sets it anew. */
    private double seasonAgo;

    LabelHistory(boolean clocked) {
        this.clocked = clocked;
    }

    /** Writes the {@link #INPUTS} earlier labels, in the user's units, with NaN for one that is not known. */
    void writeLabels(double[] labels) {
        labels[0] = last;
        labels[1] = beforeLast;
        labels[2] = season == 0 ? Double.NaN : seasonAgo;
        labels[3] = season == 0 ? Double.NaN : seasonAgo - changes[season - 1];
    }

    void add(double label, Input event) {
        beforeLast = last;
        last = label;
        if (Double.isNaN(beforeLast)) {
            return;
        }
        float change = (float) (label - beforeLast);
        boolean reviews = event.scale() > 0 && event.round() % REVIEW_EVERY == 0;
        if (event.scale() > 0) {
            compare(change, (float) (CLIP * event.scale()));
        }
        if (reviews) {
            review(event.round());
        }
        stopped |= known == LONGEST_BESIDE_CLOCK && clocked && hasLongSteps(event.moment());
        push(change);
        if (season > 0) {
            seasonAgo = reviews ? last - sumOfLatest(season - 1) : seasonAgo + changes[season - 1];
        }
    }

    private static boolean hasLongSteps(@Nullable Moment moment) {
        return moment != null && moment.cadence().regular() && moment.cadence().millis() >= Cadence.HOUR;
    }

    private double sumOfLatest(int count) {
        double sum = 0;
        for (int i = 0; i < count; i++) {
            sum += changes[i];
        }
        return sum;
    }

    private void compare(float change, float cap) {
        float[] earlier = changes;
        float[] sums = surprises;
        float least = LEAST_SURPRISE * cap;
        for (int i = 0; i < known; i++) {
            float distance = Math.abs(change - earlier[i]);
            sums[i] = FADE * sums[i] + (Math.min(distance, cap) + least);
        }
    }

    /** A longer season has been compared less often, so each sum is taken over its own weight. */
    private void review(long round) {
        double best = season == 0 ? Double.POSITIVE_INFINITY : surprises[season - 1] / (1 - faded(round, season));
        double faded = faded(round, SHORTEST_SEASON);
        for (int s = SHORTEST_SEASON; s <= known && isTried(s, round); s++) {
            if (surprises[s - 1] < SWITCH_BELOW * best * (1 - faded)) {
                season = s;
                best = surprises[s - 1] / (1 - faded);
            }
            faded *= 1.0 / FADE;
        }
    }

    /** What is left by now of a season's first comparison. */
    private static double faded(long round, int season) {
        return Math.exp(Math.max(-50, (round - season - 1) * Math.log(FADE)));
    }

    private void push(float change) {
        known = Math.min(known + 1, stopped ? LONGEST_BESIDE_CLOCK : LONGEST_SEASON);
        if (known > changes.length) {
            changes = Arrays.copyOf(changes, Math.min(LONGEST_SEASON, changes.length + GROWTH));
            surprises = Arrays.copyOf(surprises, changes.length);
        }
        System.arraycopy(changes, 0, changes, 1, known - 1);
        changes[0] = change;
    }

    void transfer(StateStream state) {
        last = state.number(last);
        beforeLast = state.number(beforeLast);
        changes = state.floats(changes, known);
        if (state.isReading) {
            known = changes.length;
            surprises = new float[known];
        }
        state.floats(surprises, 0, known);
        season = state.size(season);
        seasonAgo = state.number(seasonAgo);
        stopped = state.flag(stopped);
        StateStream.check(season <= known, "a season is longer than its history");
    }

    /** How many events back an input lies; 0 if it has no meaning yet. */
    int lag(int input) {
        return input < 2 ? input + 1 : season == 0 ? 0 : season + input - 2;
    }

    /** A season is trusted once it has been compared over half its own length, and at least a dozen times. */
    private static boolean isTried(int season, long round) {
        return round - season > Math.max(12, season / 2);
    }
}
