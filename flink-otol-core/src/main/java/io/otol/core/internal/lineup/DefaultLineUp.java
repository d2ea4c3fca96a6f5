package io.otol.core.internal.lineup;

import io.otol.core.internal.member.ChosenAlgorithm;
import io.otol.core.internal.member.FittedDOgd;
import io.otol.core.internal.member.Kalman;
import io.otol.core.internal.member.ShadowOgd;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.plan.TreeUse;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.tree.Boosting;
import io.otol.core.internal.wrapper.Aim;
import io.otol.core.internal.wrapper.Classes;
import io.otol.core.internal.wrapper.Encode;
import io.otol.core.internal.wrapper.Fence;
import io.otol.core.internal.wrapper.Floor;
import io.otol.core.internal.wrapper.Hedge;
import io.otol.core.internal.wrapper.History;
import io.otol.core.internal.wrapper.Mix;
import io.otol.core.internal.wrapper.SafetyNet;
import io.otol.core.internal.wrapper.Scale;
import io.otol.core.internal.wrapper.Seasons;
import io.otol.core.internal.wrapper.Sparse;
import io.otol.core.internal.wrapper.Transfer;
import io.otol.core.internal.wrapper.Trees;
import io.otol.core.internal.wrapper.Yardstick;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stages that a new key gets. Change them freely: a stored model keeps its own. */
public final class DefaultLineUp {
    private static final double SHADOW_SHARE = 0.1;

    /** The safety net's D-OGD is slower than the plain OGD, which it would otherwise only repeat. */
    private static final double SLOW_SHARE = 0.03;

    private static final List<Double> SPARSE_PRIORS = List.of(0.03, 0.3, 3.0, 30.0);
    private static final int FAVOURED_CLASSES = 8;

    /** Of the {@link #members}: the slower D-OGD leads. The faster one and the filters for a moving world may sleep. */
    private static final int LEAD = 0;

    private static final int SLEEPERS = (1 << 1) | (1 << 3) | (1 << 4);

    /** How many inputs have a full covariance. A filter that forgets quickly could not learn a wide one. */
    private static final int WIDE_BLOCK = 64;

    private static final int NARROW_BLOCK = 16;

    private static final Budget WHOLE = new Budget(1 << 18, new Boosting(8192, 2048, 320, 5, 48, 0.12, 0.998, 5));
    private static final Budget FAVOURED_CLASS =
            new Budget(1 << 16, new Boosting(2048, 1024, 128, 4, 32, 0.2, 0.98, 3));
    private static final Budget LATER_CLASS = new Budget(1 << 13, null);

    /** What one learner may hold: so many sparse weights, and these trees. */
    private record Budget(int names, @Nullable Boosting trees) {}

    private DefaultLineUp() {}

    /**
     * The line-up for these settings. {@link LineUps} takes the trees out for a key that is not to have them.
     *
     * @param forModel false for a bare learner, which has no names, no times and no shadow
     */
    public static Design of(Plan plan, boolean forModel) {
        Design learner = plan.multiclass()
                ? new Classes.Of(
                        learner(plan, forModel, FAVOURED_CLASS),
                        FAVOURED_CLASSES,
                        learner(plan, forModel, LATER_CLASS),
                        plan.automatic())
                : learner(plan, forModel, WHOLE);
        return new Encode.Of(plan, forModel, forModel && plan.automatic(), hedged(learner, plan.guarantor()));
    }

    private static Design hedged(Design learner, @Nullable Plan guarantor) {
        return guarantor == null
                ? learner
                : new Hedge.Of(guarantor, ChosenAlgorithm.of(guarantor, FormatOne.defaults(guarantor)), learner);
    }

    /** A chosen algorithm is measured on all the inputs that it gets, and auto on the features alone. */
    private static Design learner(Plan plan, boolean forModel, Budget budget) {
        Design ogd = ShadowOgd.of(plan, SHADOW_SHARE);
        if (!plan.automatic()) {
            Design measured = new Yardstick.Of(
                    plan, withTrees(FormatOne.learner(plan), 0, plan, budget), forModel ? List.of(ogd) : List.of());
            return new Scale.Of(plan, true, seasonal(measured, plan, forModel));
        }
        List<Design> shadows = forModel ? List.of(ogd, FittedDOgd.of(plan.loss(), SLOW_SHARE)) : List.of();
        int forecasts = forModel && plan.clock().usesTime()
                ? Seasons.Of.forecastCount(plan.clock().periods())
                : 0;
        Design measured =
                new Yardstick.Of(plan, withTrees(aimed(plan, forModel, budget), forecasts, plan, budget), shadows);
        Design fenced =
                new Fence.Of(plan.loss(), new SafetyNet.Of(plan, forModel, new Scale.Of(plan, true, true, measured)));
        if (plan.classifies()) {
            return fenced;
        }
        return new Floor.Of(plan.loss(), forModel && plan.scalesTarget() ? new Transfer.Of(fenced) : fenced);
    }

    private static Design withTrees(Design base, int seasonalForecasts, Plan plan, Budget budget) {
        return plan.trees() == TreeUse.NONE || budget.trees == null
                ? base
                : new Trees.Of(plan.loss(), budget.trees, seasonalForecasts, base, false);
    }

    private static Design aimed(Plan plan, boolean forModel, Budget budget) {
        Loss squared = Losses.squared();
        if (!plan.loss().dependsOnResidualOnly() || plan.loss() == squared) {
            return linear(plan, forModel, budget);
        }
        // A correction that stands still, and one that moves.
        return new Aim.Of(
                plan.loss(),
                List.of(
                        linear(Aim.Of.planOfBases(plan), forModel, budget),
                        new Kalman.Of(squared, 0.1, 0.1, 1e-7, 1e-7, 1e-6, 64),
                        new Kalman.Of(squared, 0.01, 0.1, 1e-5, 1e-4, 1e-3, 20)));
    }

    private static Design linear(Plan plan, boolean forModel, Budget budget) {
        Design mix = new Mix.Of(plan.loss(), members(plan), LEAD, SLEEPERS);
        Design dense = seasonal(
                new History.Of(
                        plan.loss(),
                        true,
                        forModel
                                && plan.clock().usesTime()
                                && plan.clock().periods().isEmpty(),
                        mix),
                plan,
                forModel);
        return forModel ? new Sparse.Of(plan.loss(), SPARSE_PRIORS, budget.names, dense) : dense;
    }

    /** Those of format 1 but the slowest D-OGD, with cheaper filters. */
    private static List<Design> members(Plan plan) {
        List<Design> first = FormatOne.members(plan);
        return List.of(
                first.get(1),
                first.get(2),
                ((Kalman.Of) first.get(3)).steadied(WIDE_BLOCK),
                ((Kalman.Of) first.get(4)).steadied(NARROW_BLOCK),
                ((Kalman.Of) first.get(5)).steadied(NARROW_BLOCK),
                first.get(6));
    }

    private static Design seasonal(Design base, Plan plan, boolean forModel) {
        return forModel && plan.clock().usesTime()
                ? new Seasons.Of(plan, plan.clock().periods(), plan.automatic(), plan.countsEvents(), base)
                : base;
    }
}
