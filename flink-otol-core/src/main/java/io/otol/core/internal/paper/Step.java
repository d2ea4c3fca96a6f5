package io.otol.core.internal.paper;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.math.Vectors;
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

    /** Takes the gradient into the learner's matrix, writes w − η·H⁻¹·gradient, and returns H. */
    static Norm inGeometry(Iterates learner, RoundLoss round, StepSize pace, double[] gradient, double[] next) {
        double step = pace.at(round);
        Geometry.Metric metric = requireNonNull(learner.geometry).absorb(gradient, round.matrixScratch);
        metric.solve(gradient, next);
        Vectors.combine(1, learner.weights, -step, next, next);
        return metric;
    }
}
