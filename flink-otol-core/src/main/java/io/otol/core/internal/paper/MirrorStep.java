package io.otol.core.internal.paper;

import io.otol.core.part.MirrorMap;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** The step of OT-OMD: the point of the domain that minimises η·⟨gradient, v⟩ + B_R(v, w). */
public record MirrorStep(MirrorMap mirror, StepSize pace) implements Step {
    @Override
    public @Nullable Norm candidate(Iterates learner, RoundLoss round, double[] gradient, double[] next) {
        mirror.step(learner.weights, gradient, pace.at(round), round.domain(), next);
        return null;
    }

    @Override
    public boolean staysInDomain() {
        return true;
    }
}
