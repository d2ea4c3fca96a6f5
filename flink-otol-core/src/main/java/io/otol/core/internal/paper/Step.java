package io.otol.core.internal.paper;

import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** How an algorithm moves against the gradient. */
public interface Step {
    /** The families of steps, before their sizes are known. */
    enum Kind {
        NONE,
        GRADIENT,
        MIRROR,
        NEWTON,
        ADAGRAD
    }

    /**
     * Writes the candidate for the next predictor.
     *
     * @return the norm in which to adjust and project it; null for the Euclidean one
     */
    @Nullable
    Norm candidate(Iterates learner, RoundLoss round, double[] gradient, double[] next);

    /** Whether its candidates lie in the domain already. */
    default boolean staysInDomain() {
        return false;
    }

    /** The matrix for so many weights, grown from the given one; null if the step keeps none. */
    default @Nullable Geometry widen(@Nullable Geometry geometry, int size) {
        return null;
    }
}
