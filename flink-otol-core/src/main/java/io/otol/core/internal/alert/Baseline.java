package io.otol.core.internal.alert;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import java.util.Arrays;

/**
 * What a key did before an incident, by the best of three rules: its usual level, the label of a day ago, and that of a week ago. It is
 * rougher than the model's prediction, but no incident draws it along.
 */
public final class Baseline {
    /** In labels: that of the level and of the rules' errors. */
    private static final double MEMORY = 300;

    /** An ordinary label lies within so many of the best rule's mean errors. */
    private static final double BAND = 2.5;

    /** A model that misses by so many times as much as the rule is at fault itself. Fitted with the margins of {@link Signal.Family}. */
    private static final double CLEARLY = 1.3;

    private static final int RULES = 3;

    private double level;
    private double last = Double.NaN;
    private final double[] errors = new double[RULES];
    private final long[] counts = new long[RULES];

    /** @param guesses the naive rules': a constant, which is not used, and then any seasonal labels */
    private double rule(int rule, double[] guesses) {
        return rule == 0 ? level : rule < guesses.length ? guesses[rule] : Double.NaN;
    }

    /** What the best rule expects, and how far from that ordinary labels lie. */
    public record Range(double centre, double band) {
        public boolean holds(double label) {
            return Math.abs(label - centre) <= band;
        }

        /** Whether the prediction misses the label by clearly more than the rule does, and than the rule usually does. */
        public boolean beats(double prediction, double label) {
            return CLEARLY * Math.max(Math.abs(label - centre), band / BAND) < Math.abs(label - prediction);
        }
    }

    /** With no labels so far, the prediction stands in. */
    public Range at(double[] guesses, double prediction) {
        int best = 0;
        for (int rule = 1; rule < RULES; rule++) {
            boolean isTried = 2 * counts[rule] >= Math.min(MEMORY, (double) counts[0]);
            best = isTried && errors[rule] < errors[best] && !Double.isNaN(rule(rule, guesses)) ? rule : best;
        }
        return counts[0] == 0 ? new Range(prediction, 0) : new Range(rule(best, guesses), BAND * errors[best]);
    }

    /** Takes in a label that belongs to no incident. */
    public void learn(double label, double[] guesses) {
        last = label;
        level = counts[0] == 0 ? label : level;
        for (int rule = 0; rule < RULES; rule++) {
            double error = Math.abs(label - rule(rule, guesses));
            if (!Double.isNaN(error)) {
                errors[rule] = Ewma.over(errors[rule], error, Math.min(MEMORY, (double) ++counts[rule]));
            }
        }
        level = Ewma.over(level, label, Math.min(MEMORY, (double) counts[0]));
    }

    /** Starts anew, after a lasting change. */
    public void restart(double label) {
        Arrays.fill(counts, 0);
        last = label;
    }

    /** The latest label that belonged to no incident; NaN if there is none. */
    public double last() {
        return last;
    }

    public void transfer(StateStream state) {
        level = state.number(level);
        last = state.number(last);
        for (int rule = 0; rule < RULES; rule++) {
            errors[rule] = state.number(errors[rule]);
            counts[rule] = state.count(counts[rule]);
        }
    }
}
