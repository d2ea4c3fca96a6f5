package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;

/** One filter's two weights without a name: its intercept, and a change to its factor on the base's score. A classifier has a second change, for {@link Streak}s. */
final class BaseWeights {
    private static final double INTERCEPT_PRIOR = 3;

    /** The margin of a rare class lies far from 0. */
    private static final double CLASS_INTERCEPT_PRIOR = 9;

    private static final double FACTOR_PRIOR = 0.1;

    /** What a variance regains with each event's worth of evidence. */
    private static final double DRIFT = 1e-5;

    // The places of the weights.
    private static final int INTERCEPT = 0;
    private static final int CHANGE = 1;

    private final double[] means;
    private final double[] variances;

    BaseWeights(boolean classifies) {
        variances = classifies
                ? new double[] {CLASS_INTERCEPT_PRIOR, FACTOR_PRIOR, FACTOR_PRIOR}
                : new double[] {INTERCEPT_PRIOR, FACTOR_PRIOR};
        means = new double[variances.length];
    }

    double intercept() {
        return means[INTERCEPT];
    }

    /** @param context 1 within a streak, and else 0 */
    double change(int context) {
        return means[CHANGE + context];
    }

    double variance(int context, double input) {
        return variances[INTERCEPT] + variances[CHANGE + context] * input * input;
    }

    /** The pull and the narrowing are those of {@link Steps}. */
    void learn(int context, double input, double pull, double narrowing, double evidence) {
        learnOne(INTERCEPT, 1, pull, narrowing, evidence);
        learnOne(CHANGE + context, input, pull, narrowing, evidence);
    }

    private void learnOne(int place, double input, double pull, double narrowing, double evidence) {
        double gain = variances[place] * input;
        means[place] += pull * gain;
        variances[place] = Math.min(
                CLASS_INTERCEPT_PRIOR, Math.max(0, variances[place] - narrowing * gain * gain) + evidence * DRIFT);
    }

    void transfer(StateStream state) {
        state.numbers(means, 0, means.length);
        state.numbers(variances, 0, variances.length);
    }
}
