package io.otol.core.internal.paper;

import io.otol.core.part.Domain;
import io.otol.core.part.Loss;

/**
 * What is minimised, and over which weights.
 *
 * @param l2 λ in the penalty λ‖w‖²
 * @param hidden the network's hidden units; 0 for a linear model
 * @param blendsForecasters whether the features are forecasts, and regret is against the best of them
 */
public record Problem(Loss loss, Domain domain, double l2, int hidden, boolean blendsForecasters) {
    public static Problem linear(Loss loss, Domain domain, double l2) {
        return new Problem(loss, domain, l2, 0, false);
    }

    /** Whether every iterate of Construct is a·w + b·x. */
    boolean staysInPlane() {
        return hidden == 0 && !Double.isNaN(domain.ballRadius());
    }
}
