package io.otol.core.internal.paper;

import io.otol.core.part.Norm;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The step of ONS and OT-ONS: w − H⁻¹·gradient/γ, with H = εI + Σ gradient·gradientᵀ.
 *
 * @param epsilon by the number of weights
 * @param widestFullMatrix with more weights, only the diagonal of H is kept
 */
public record NewtonStep(StepSize pace, IntToDoubleFunction epsilon, int widestFullMatrix) implements Step {
    @Override
    public Norm candidate(Iterates learner, RoundLoss round, double[] gradient, double[] next) {
        return Step.inGeometry(learner, round, pace, gradient, next);
    }

    @Override
    public Geometry widen(@Nullable Geometry geometry, int size) {
        Geometry narrow = geometry == null ? new NewtonGeometry(new double[0]) : geometry;
        return (size > widestFullMatrix ? new DiagonalGeometry(narrow.squares(), true) : narrow)
                .widened(size, epsilon.applyAsDouble(size));
    }
}
