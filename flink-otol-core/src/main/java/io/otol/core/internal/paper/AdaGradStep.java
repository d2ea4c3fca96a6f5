package io.otol.core.internal.paper;

import io.otol.core.part.Norm;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The step of AdaGrad and OT-AdaGrad: like a {@link NewtonStep}, with H = (εI + Σ gradient·gradientᵀ)^½. */
public record AdaGradStep(StepSize pace, IntToDoubleFunction epsilon, int widestFullMatrix) implements Step {
    @Override
    public Norm candidate(Iterates learner, RoundLoss round, double[] gradient, double[] next) {
        return Step.inGeometry(learner, round, pace, gradient, next);
    }

    @Override
    public Geometry widen(@Nullable Geometry geometry, int size) {
        Geometry narrow = geometry == null ? new FullAdaGradGeometry(new double[0]) : geometry;
        return (size > widestFullMatrix ? new DiagonalGeometry(narrow.squares(), false) : narrow)
                .widened(size, epsilon.applyAsDouble(size));
    }
}
