package io.otol.core.internal.paper;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Norm;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The step w − η·H⁻¹·gradient. For ONS and OT-ONS, H = εI + Σ gradient·gradientᵀ and η = 1/γ. For AdaGrad and OT-AdaGrad, H is the root of that.
 *
 * @param epsilon by the number of weights
 * @param widestFullMatrix with more weights, only the diagonal of H is kept
 */
public record MatrixStep(boolean isNewton, StepSize pace, IntToDoubleFunction epsilon, int widestFullMatrix)
        implements Step {
    @Override
    public Norm candidate(Iterates learner, RoundLoss round, double[] gradient, double[] next) {
        double step = pace.at(round);
        Geometry.Metric metric = requireNonNull(learner.geometry).absorb(gradient, round.matrixScratch);
        metric.solve(gradient, next);
        Vectors.combine(1, learner.weights, -step, next, next);
        return metric;
    }

    @Override
    public Geometry widen(@Nullable Geometry geometry, int size) {
        Geometry narrow = geometry != null
                ? geometry
                : isNewton ? new NewtonGeometry(new double[0]) : new FullAdaGradGeometry(new double[0]);
        return (size > widestFullMatrix ? new DiagonalGeometry(narrow.squares(), isNewton) : narrow)
                .widened(size, epsilon.applyAsDouble(size));
    }
}
