package io.otol.core.internal.paper;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** The step of OGD, D-OGD and OT-OGD: w − η·gradient. */
public record GradientStep(StepSize pace) implements Step {
    @Override
    public @Nullable Norm candidate(Iterates learner, RoundLoss round, double[] gradient, double[] next) {
        Vectors.combine(1, learner.weights, -pace.at(round), gradient, next);
        return null;
    }
}
