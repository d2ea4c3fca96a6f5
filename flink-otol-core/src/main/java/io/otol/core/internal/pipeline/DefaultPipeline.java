package io.otol.core.internal.pipeline;

import io.otol.core.internal.label.LossAdapter;
import io.otol.core.internal.label.NonNegativeClip;
import io.otol.core.internal.label.OneVsRest;
import io.otol.core.internal.label.PriorRescaler;
import io.otol.core.internal.lag.LagFeatures;
import io.otol.core.internal.member.ChosenAlgorithm;
import io.otol.core.internal.member.Custom;
import io.otol.core.internal.member.FittedDOgd;
import io.otol.core.internal.member.ShadowOgd;
import io.otol.core.internal.outlier.OutlierFilter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.plan.TreeUse;
import io.otol.core.internal.preprocessing.FeatureEncoder;
import io.otol.core.internal.preprocessing.Scaler;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.internal.safety.RegretGuarantee;
import io.otol.core.internal.safety.SafetyNet;
import io.otol.core.internal.season.HolidayFactors;
import io.otol.core.internal.season.SeasonalAdjustment;
import io.otol.core.internal.sparse.SparseWeights;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.tree.BoostedTrees;
import io.otol.core.internal.tree.BoostingParameters;
import io.otol.core.part.Holidays;
import io.otol.core.part.Losses;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stages that a new key gets. Change them freely: a stored model keeps its own. */
public final class DefaultPipeline {
    /** The plain OGD's step, as a share of the one that would fit the event. */
    private static final double SHADOW_SHARE = 0.1;

    /** The safety net's D-OGD is slower than the plain OGD, which it would otherwise only repeat. */
    private static final double SLOW_SHARE = 0.03;

    /** One sparse filter for each prior variance, since words may matter little and ids much. */
    private static final List<Double> SPARSE_PRIORS = List.of(0.03, 0.3, 3.0, 30.0);

    /** Only so many classes get trees and a large table of names, which bounds a multiclass model's size. */
    private static final int FAVOURED_CLASSES = 8;

    private static final Budget WHOLE = new Budget(
            /* names= */ 1 << 18,
            new BoostingParameters(
                    /* window= */ 8192,
                    /* sample= */ 2048,
                    /* trees= */ 320,
                    /* depth= */ 5,
                    /* interval= */ 48,
                    /* rate= */ 0.12,
                    /* fade= */ 0.998,
                    /* penalty= */ 5));
    private static final Budget FAVOURED_CLASS = new Budget(
            /* names= */ 1 << 16,
            new BoostingParameters(
                    /* window= */ 2048,
                    /* sample= */ 1024,
                    /* trees= */ 128,
                    /* depth= */ 4,
                    /* interval= */ 32,
                    /* rate= */ 0.2,
                    /* fade= */ 0.98,
                    /* penalty= */ 3));
    private static final Budget LATER_CLASS = new Budget(/* names= */ 1 << 13, /* trees= */ null);

    /** What one learner may hold: so many sparse weights, and these trees. */
    private record Budget(int names, @Nullable BoostingParameters trees) {}

    private DefaultPipeline() {}

    /**
     * The pipeline for these settings. {@link Pipelines} takes the trees out for a key that is not to have them.
     *
     * @param forModel false for a bare learner, which has no names, no times and no shadow
     */
    public static Design of(Plan plan, boolean forModel) {
        Design learner = plan.multiclass()
                ? new OneVsRest.Of(
                        learner(plan, forModel, FAVOURED_CLASS),
                        FAVOURED_CLASSES,
                        learner(plan, forModel, LATER_CLASS),
                        plan.automatic())
                : learner(plan, forModel, WHOLE);
        return new FeatureEncoder.Of(
                plan, forModel, forModel && plan.automatic(), withGuarantee(learner, plan.guarantor()));
    }

    private static Design withGuarantee(Design learner, @Nullable Plan guarantor) {
        return guarantor == null
                ? learner
                : new RegretGuarantee.Of(
                        guarantor, ChosenAlgorithm.of(guarantor, DefaultLearners.ofAlgorithm(guarantor)), learner);
    }

    /** A chosen algorithm is measured on all the inputs that it gets, and auto on the features alone. */
    private static Design learner(Plan plan, boolean forModel, Budget budget) {
        Design ogd = ShadowOgd.of(plan, SHADOW_SHARE);
        if (!plan.automatic()) {
            Design chosen = plan.custom() != null
                    ? new Custom.Of(plan.custom())
                    : ChosenAlgorithm.of(plan, DefaultLearners.ofAlgorithm(plan));
            Design measured =
                    new RegretMeter.Of(plan, withTrees(chosen, 0, plan, budget), forModel ? List.of(ogd) : List.of());
            return new Scaler.Of(plan, true, seasonal(measured, plan, forModel));
        }
        List<Design> shadows = forModel ? List.of(ogd, FittedDOgd.of(plan.loss(), SLOW_SHARE)) : List.of();
        int forecasts = forModel && plan.clock().usesTime()
                ? SeasonalAdjustment.Of.forecastCount(plan.clock().periods())
                : 0;
        Design measured = new RegretMeter.Of(
                plan, withTrees(adaptedToLoss(plan, forModel, budget), forecasts, plan, budget), shadows);
        Design filtered = new OutlierFilter.Of(
                plan.loss(), new SafetyNet.Of(plan, forModel, new Scaler.Of(plan, true, true, measured)));
        if (plan.classifies()) {
            return filtered;
        }
        Design rescaled = forModel && plan.scalesTarget() ? new PriorRescaler.Of(filtered) : filtered;
        Holidays holidays = plan.forecasting().holidays();
        return new NonNegativeClip.Of(
                plan.loss(),
                forModel && holidays != null ? new HolidayFactors.Of(plan.loss(), holidays, rescaled) : rescaled);
    }

    private static Design withTrees(Design base, int seasonalForecasts, Plan plan, Budget budget) {
        return plan.trees() == TreeUse.NONE || budget.trees == null
                ? base
                : new BoostedTrees.Of(plan.loss(), budget.trees, seasonalForecasts, base, false);
    }

    private static Design adaptedToLoss(Plan plan, boolean forModel, Budget budget) {

        if (!plan.loss().dependsOnResidualOnly() || plan.loss() == Losses.squared()) {
            return linear(plan, forModel, budget);
        }
        return new LossAdapter.Of(
                plan.loss(),
                List.of(
                        linear(LossAdapter.Of.planOfBases(plan), forModel, budget),
                        DefaultLearners.stillCorrector(),
                        DefaultLearners.movingCorrector()));
    }

    private static Design linear(Plan plan, boolean forModel, Budget budget) {
        Design ensemble = DefaultLearners.ensemble(plan);
        Design dense = seasonal(
                new LagFeatures.Of(
                        plan.loss(),
                        true,
                        forModel
                                && plan.clock().usesTime()
                                && plan.clock().periods().isEmpty(),
                        ensemble),
                plan,
                forModel);
        return forModel ? new SparseWeights.Of(plan.loss(), SPARSE_PRIORS, budget.names, dense) : dense;
    }

    private static Design seasonal(Design base, Plan plan, boolean forModel) {
        return forModel && plan.clock().usesTime()
                ? new SeasonalAdjustment.Of(plan, plan.clock().periods(), plan.automatic(), plan.hasPoissonLoss(), base)
                : base;
    }
}
