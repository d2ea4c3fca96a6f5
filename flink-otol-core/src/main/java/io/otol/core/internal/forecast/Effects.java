package io.otol.core.internal.forecast;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * What features do to a label. It outlives its fit, since a backtest learns a step's features only with its label.
 *
 * @param level the mean label, which turns a weight into a share
 */
record Effects(List<Term> terms, Form form, double level) {
    static final Effects NONE = new Effects(List.of(), Form.ADDS, 0);

    private static final double LEAST_TELLING = 0.3;

    /** In standard errors. Effects change from one promotion to the next, which a fit does not show. */
    private static final double DOUBT = 2;

    /** Stored by position. */
    enum Form {
        ADDS,
        MULTIPLIES,
        /** Fitted as adding, since zeros have no logarithm, and applied as multiplying, so that they stay zeros. */
        SCALES
    }

    /**
     * @param knot NaN for the feature itself; else the term is how far the feature lies above this
     * @param mean of the term
     * @param low with the next, the feature's past range
     * @param variance of the weight
     */
    record Term(int column, double knot, double mean, double low, double high, double weight, double variance) {
        static double of(double feature, double knot) {
            return Double.isNaN(knot) ? feature : Math.max(0, feature - knot);
        }

        Term weighing(double other, double doubt) {
            return new Term(column, knot, mean, low, high, other, doubt);
        }

        /** From its mean. A feature that is missing counts as usual, and one far outside its past range as nearer. */
        double departure(IntToDoubleFunction features) {
            double value = features.applyAsDouble(column);
            double margin = (high - low) / 2;
            return Double.isNaN(value) ? 0 : of(Vectors.clamp(value, low - margin, high + margin), knot) - mean;
        }

        Term transfer(StateStream state) {
            return new Term(
                    state.size(column),
                    state.number(knot),
                    state.number(mean),
                    state.number(low),
                    state.number(high),
                    state.number(weight),
                    state.number(variance));
        }
    }

    boolean isIdle() {
        return terms.stream().allMatch(term -> term.weight == 0);
    }

    /** Whether the key's past could show what this column does. */
    boolean knows(int column) {
        return terms.stream().anyMatch(term -> term.column == column);
    }

    /** Of features by column. */
    double of(IntToDoubleFunction features) {
        double effect = 0;
        for (Term term : terms) {
            effect += term.weight * term.departure(features);
        }
        return effect;
    }

    /** The mean absolute error that the weights' doubt adds to a label with these features. */
    double doubt(double label, IntToDoubleFunction features) {
        double variance = 0;
        for (Term term : terms) {
            variance += term.variance * Math.pow(term.departure(features), 2);
        }
        double doubt = DOUBT * Math.sqrt(variance);
        return form == Form.ADDS ? doubt : form == Form.MULTIPLIES ? doubt * label : 0;
    }

    /** NaN if the effect is so strong that the label says little of the level. */
    double remove(double label, double effect) {
        return form == Form.ADDS
                ? label - effect
                : factor(effect) < LEAST_TELLING ? Double.NaN : label / factor(effect);
    }

    double apply(double label, double effect) {
        return form == Form.ADDS ? label + effect : label * factor(effect);
    }

    private double factor(double effect) {
        return form == Form.MULTIPLIES ? Math.exp(effect) : Math.max(0, 1 + effect / level);
    }

    /** Returns the stored ones. */
    Effects transfer(StateStream state) {
        List<Term> stored = new ArrayList<>(terms);
        state.each(stored, () -> new Term(0, 0, 0, 0, 0, 0, 0), term -> term.transfer(state));
        return new Effects(stored, state.constant(form), state.number(level));
    }
}
