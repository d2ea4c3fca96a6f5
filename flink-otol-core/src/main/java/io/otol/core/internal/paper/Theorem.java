package io.otol.core.internal.paper;

import io.otol.core.part.Domain;
import io.otol.core.part.Iterations;
import io.otol.core.part.MirrorMap;
import io.otol.core.part.StepSchedule;

/**
 * The steps that the paper's theorems ask for. D is the domain's diameter, G the gradient bound, λ the L2 penalty.
 *
 * @param horizon the number of rounds that OT-OGD's and OT-OMD's constant step is tuned for
 * @param settingsHash tells whether stored state was learned under this very theorem
 */
public record Theorem(
        Step.Kind stepKind,
        Trust trust,
        Domain domain,
        MirrorMap mirror,
        double gradientBound,
        double l2,
        long horizon,
        long settingsHash) {

    /** The step η, or 1/γ. */
    public StepSize step() {
        StepSchedule one = StepSchedule.constant(1);
        return switch (stepKind) {
            case NEWTON -> StepSize.bySize(one, size -> 1 / gamma(size));
            case ADAGRAD -> StepSize.bySize(one, size -> domain.diameter(size) / Math.sqrt(2));
            case MIRROR ->
                StepSize.bySize(one, size -> Math.sqrt(2 * mirror.range(domain, size) / horizon) / gradientBound);
            case GRADIENT, NONE ->
                StepSize.bySize(
                        trust == Trust.INTERPOLATE
                                ? StepSchedule.constant(1 / Math.sqrt((double) horizon))
                                : StepSchedule.inverseSqrt(1),
                        size -> domain.diameter(size) / gradientBound);
        };
    }

    /** Construct's steps: 1/(λj) under strong convexity, else D/(G√j). */
    public InnerSteps innerSteps(Iterations iterations) {
        return needsStrongConvexity()
                ? InnerSteps.of(StepSize.given(StepSchedule.constant(1 / l2)), StepSchedule.inverse(1), iterations)
                : InnerSteps.of(
                        StepSize.bySize(StepSchedule.constant(1 / gradientBound), domain::diameter),
                        StepSchedule.inverseSqrt(1),
                        iterations);
    }

    /** The matrix of so many weights starts at this times the identity. */
    public double epsilon(int size) {
        double diameter = domain.diameter(size);
        return stepKind == Step.Kind.NEWTON ? 1 / Math.pow(gamma(size) * diameter, 2) : 2 / (diameter * diameter);
    }

    public boolean needsStrongConvexity() {
        return stepKind == Step.Kind.NEWTON || (stepKind == Step.Kind.ADAGRAD && trust != Trust.NONE);
    }

    private double gamma(int size) {
        return Math.min(1 / (gradientBound * domain.diameter(size)), l2 / (gradientBound * gradientBound)) / 2;
    }
}
