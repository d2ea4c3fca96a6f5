package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;

/** Learns what share of a second score to blend into a first: the minimum of the latest losses' quadratic approximations. */
final class BlendShare {
    /** Of the prior of a share that a whole group learns. */
    static final double GROUP_PRECISION = 4;

    private double curvature;
    private double pull;

    /* Their ratio is the variance of the labels' noise. */
    private double squares;
    private double weights;

    /** From 0 to 1: the posterior mean, where the prior's variance is 1 over its precision. */
    double share(double prior, double precision) {
        double strength = precision * squares / weights;
        return curvature > 0 ? Vectors.clamp((pull + strength * prior) / (curvature + strength), 0, 1) : prior;
    }

    /**
     * @param gap the second score minus the first
     * @param share the one that was used
     * @param step the loss's descent and curvature there
     */
    void learn(double gap, double share, Descent step, double memory) {
        double kept = 1 - 1 / memory;
        curvature = kept * curvature + step.weight() * gap * gap;
        pull = kept * pull + gap * (step.weight() * gap * share + step.descent());
        squares = kept * squares + step.descent() * step.descent();
        weights = kept * weights + step.weight();
    }

    /** Makes it give under the new prior the share that it gave under the old. */
    void rebase(double oldPrior, double newPrior, double precision) {
        pull += curvature > 0 ? precision * squares / weights * (oldPrior - newPrior) : 0;
    }

    void transfer(StateStream state) {
        curvature = state.number(curvature);
        pull = state.number(pull);
        squares = state.number(squares);
        weights = state.number(weights);
    }
}
