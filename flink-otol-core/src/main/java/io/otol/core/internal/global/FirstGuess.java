package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Loss;
import java.util.Arrays;

/**
 * Predicts a number for a key that has had no label, and so has no size, from the fields and the calendar.
 * It learns asinh(label), since keys differ by factors, and one of them may be wild.
 */
final class FirstGuess {
    private static final int WINDOW = 4096;
    private static final int TERMS = 1 << 14;

    /* Keys differ by more than their labels do. */
    private static final double DENSE_PRIOR = 1000;
    private static final double TERM_BOOST = 20;

    /** The interval is a quantile of so many of the latest errors. */
    private static final int ERRORS = 128;

    private static final double LARGEST = asinh(Limits.VALUE);

    /** Until so many labels have come it repeats their median, since nothing would tell a wild one. */
    private static final int FEWEST = 4;

    /* A label counts up to so many usual distances from the median, or up to a factor of 20. */
    private static final double FARTHEST = 8;
    private static final double LEAST_REACH = 3;

    private final NumberScale labels = new NumberScale();
    private final Regressor regressor;
    private final float[] errors = new float[ERRORS];

    /** The regressor learns distances from this, the first median: its trees start from 0. */
    private double origin;

    FirstGuess(Loss loss) {
        regressor = new Regressor(loss, new LinearModel(DENSE_PRIOR, new TermWeights(TERMS, TERM_BOOST)), WINDOW);
    }

    private long rounds() {
        return regressor.rounds();
    }

    double predict(Encoded inputs) {
        return StrictMath.sinh(Vectors.clamp(
                rounds() == 0 ? labels.centre() : origin + regressor.blended(inputs.row, regressor.score(inputs)),
                -LARGEST,
                LARGEST));
    }

    /** NaN before any error is known. */
    double radius(double prediction, double coverage) {
        float[] sorted = Arrays.copyOf(errors, (int) Math.min(ERRORS, rounds()));
        Arrays.sort(sorted);
        if (sorted.length == 0) {
            return Double.NaN;
        }
        double error = sorted[Math.min(sorted.length - 1, (int) (coverage * (sorted.length + 1)))];
        return StrictMath.sinh(Math.min(LARGEST, asinh(Math.abs(prediction)) + error)) - Math.abs(prediction);
    }

    private static double asinh(double value) {
        double size = Math.abs(value);
        return Math.copySign(StrictMath.log1p(size + size * size / (1 + Math.sqrt(1 + size * size))), value);
    }

    void learn(Encoded inputs, boolean[] categorical, double given, double importance) {
        labels.add(asinh(given));
        if (labels.count() <= FEWEST) {
            origin = labels.centre();
            return;
        }
        double reach = Math.max(LEAST_REACH, FARTHEST * labels.scale());
        double label = Vectors.clamp(asinh(given), labels.centre() - reach, labels.centre() + reach) - origin;
        double ofTrees = regressor.score(inputs);
        errors[(int) (rounds() % ERRORS)] = (float) Math.abs(label - regressor.blended(inputs.row, ofTrees));
        regressor.learn(inputs, categorical, inputs.copyOfRow(), ofTrees, label, importance);
    }

    void transfer(StateStream state) {
        regressor.transfer(state);
        labels.transfer(state);
        origin = state.number(origin);
        state.floats(errors, 0, ERRORS);
    }
}
