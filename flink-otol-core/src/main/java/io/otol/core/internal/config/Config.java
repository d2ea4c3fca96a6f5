package io.otol.core.internal.config;

import io.otol.core.internal.paper.Defaults;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.Problem;
import io.otol.core.internal.paper.Step;
import io.otol.core.internal.paper.StepSize;
import io.otol.core.internal.paper.Trust;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.Domains;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A spec's settings, resolved: all that a design may depend on beside its own constants. Immutable.
 *
 * @param automatic whether the learner is the mix that needs no tuning
 * @param method the algorithm of the paper that the settings name, given the defaults that a model was made with
 * @param sharedStep the user's or the theorem's step, if plain OGD can take it too
 * @param widest the most features that an event may have
 * @param maxFeatures the most slots that names may take
 * @param multiclass whether the labels are names. The loss is then that of each class against the others
 * @param followsTheory whether the learner takes a theorem's steps
 * @param alerting null unless the model is to raise alerts
 * @param guarantor the config of the D-OGD that gives {@code auto} a regret bound, if one is wanted
 */
public record Config(
        Problem problem,
        boolean automatic,
        CustomLearner.@Nullable Factory custom,
        Step.Kind stepKind,
        Trust trust,
        Function<Defaults, Method> method,
        @Nullable StepSize sharedStep,
        boolean scalesFeatures,
        boolean scalesTarget,
        boolean intercept,
        int widest,
        int maxFeatures,
        double coverage,
        long seed,
        Clock clock,
        boolean multiclass,
        TreeUse trees,
        boolean followsTheory,
        Forecasting forecasting,
        @Nullable Alerting alerting,
        @Nullable Config guarantor) {

    public Loss loss() {
        return problem.loss();
    }

    /** Whether the labels are −1 and +1. */
    public boolean classifies() {
        return loss().task() == Task.CLASSIFICATION;
    }

    /** Whether the labels are counts, and a score is the logarithm of one. */
    public boolean hasPoissonLoss() {
        return loss().equals(Losses.poisson());
    }

    /** Whether D-Regret includes the L2 penalty. One on rescaled weights cannot be added to a loss in the user's units. */
    public boolean countsPenalty() {
        return problem.l2() > 0 && !scalesTarget;
    }

    /** Whether the learner may be kept from a label. A theorem needs them all, and so does a least loss that can be above 0. */
    public boolean maySkipLabels() {
        return guarantor == null
                && !followsTheory
                && problem.domain().equals(Domains.unbounded())
                && problem.l2() == 0
                && problem.hidden() == 0;
    }

    public Task task() {
        return multiclass ? Task.MULTICLASS : loss().task();
    }
}
