package io.otol.core.part;

import java.io.Serializable;

/** Where a round's expert comes from. See {@link Experts} for the built-in sources. */
@FunctionalInterface
public interface ExpertSource extends Serializable {
    /**
     * Writes this round's expert, which is then projected onto the domain. Keep no state: all keys share one source.
     *
     * @param predictor the weights before this round's update; do not change them
     * @param expert holds the previous round's expert on entry
     */
    void propose(Objective objective, double[] predictor, double[] expert);
}
