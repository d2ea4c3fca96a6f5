package io.otol.core.internal.rule;

import io.otol.core.part.Domain;
import io.otol.core.part.Draws;
import io.otol.core.part.ExpertSource;
import io.otol.core.part.Experts;
import io.otol.core.part.Loss;
import io.otol.core.part.MirrorMap;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What one update rule needs, with every default settled. All keys share it.
 *
 * @param hidden the network's hidden units; 0 for a linear model
 * @param step null if the rule takes no step, or if an entropic step sizes itself
 * @param theorem null unless the steps are a theorem's
 */
public record Recipe(
        Loss loss,
        Domain domain,
        double l2,
        int hidden,
        StepKind stepKind,
        @Nullable Pace step,
        MirrorMap mirror,
        IntToDoubleFunction epsilon,
        int widestFullMatrix,
        Trust trust,
        ExpertSource expertSource,
        InnerSteps innerSteps,
        Draws draws,
        @Nullable Theorem theorem) {

    /** How a rule moves against the gradient. */
    public enum StepKind {
        NONE,
        GRADIENT,
        MIRROR,
        NEWTON,
        ADAGRAD
    }

    /** What a rule does with the round's expert. */
    public enum Trust {
        NONE,
        FULL,
        ADJUST,
        INTERPOLATE
    }

    /** A linear first-order rule: plain OGD without inner steps, D-OGD with them. */
    public static Recipe gradient(Loss loss, Domain domain, double l2, Pace step, @Nullable InnerSteps innerSteps) {
        return new Recipe(
                loss,
                domain,
                l2,
                0,
                StepKind.GRADIENT,
                step,
                MirrorMap.euclidean(),
                size -> 1,
                0,
                innerSteps == null ? Trust.NONE : Trust.ADJUST,
                Experts.construct(),
                innerSteps == null ? InnerSteps.fitted(0, 1) : innerSteps,
                Draws.hashed(),
                null);
    }

    /** Whether every iterate of Construct is a·w + b·x. */
    boolean staysInPlane() {
        return hidden == 0 && !Double.isNaN(domain.ballRadius());
    }

    /** Whether the features are forecasts, and regret is against the best of them. */
    public boolean blendsForecasters() {
        return trust != Trust.NONE && expertSource.equals(Experts.bestForecaster());
    }
}
