package io.otol.core.internal.paper;

import io.otol.core.part.Draws;
import io.otol.core.part.ExpertSource;
import io.otol.core.part.Experts;
import io.otol.core.part.Iterations;
import org.jspecify.annotations.Nullable;

/**
 * One of the paper's algorithms: a step, an expert, and the trust put in it. All keys share it.
 *
 * @param step null if the expert is trusted fully
 * @param theorem null unless the steps are a theorem's
 */
public record Method(
        Problem problem,
        @Nullable Step step,
        Trust trust,
        ExpertSource expertSource,
        InnerSteps innerSteps,
        Draws draws,
        @Nullable Theorem theorem) {

    public static Method ogd(Problem problem, StepSize pace) {
        return firstOrder(problem, pace, Trust.NONE, InnerSteps.fitted(0, Iterations.fixed(1)));
    }

    public static Method dynamicOgd(Problem problem, StepSize pace, InnerSteps innerSteps) {
        return firstOrder(problem, pace, Trust.ADJUST, innerSteps);
    }

    private static Method firstOrder(Problem problem, StepSize pace, Trust trust, InnerSteps innerSteps) {
        return new Method(
                problem, new GradientStep(pace), trust, Experts.construct(), innerSteps, Draws.hashed(), null);
    }
}
