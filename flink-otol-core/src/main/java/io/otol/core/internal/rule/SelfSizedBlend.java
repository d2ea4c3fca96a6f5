package io.otol.core.internal.rule;

/** The default entropic step. It is sized by the recent spread of the gradient, so the target's units don't matter. */
final class SelfSizedBlend {
    private static final double STEP = 0.25;
    private static final double MEMORY = 100;

    /** Kept for every forecaster, so that one that turns good is noticed within tens of events. */
    private static final double SHARED_WEIGHT = 0.002;

    private SelfSizedBlend() {}

    /** Writes the next weights, and returns the new mean square of the spread. */
    static double step(TemperedRule rule, Round round, double[] gradient, double[] next) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (double slope : gradient) {
            least = Math.min(least, slope);
            most = Math.max(most, slope);
        }
        double squared = (most - least) * (most - least);
        double usual = rule.squaredSpread;
        // One outlier must not freeze the weights.
        double counted = usual > 0 ? Math.min(squared, MEMORY * usual) : squared;
        usual += (counted - usual) / Math.min((double) round.number, MEMORY);
        double step = usual > 0 ? Math.min(STEP / Math.sqrt(usual), 1 / (most - least)) : 0;
        rule.recipe.mirror().step(rule.weights, gradient, step, rule.recipe.domain(), next);
        for (int i = 0; i < next.length; i++) {
            next[i] += SHARED_WEIGHT * (1.0 / next.length - next[i]);
        }
        return usual;
    }
}
