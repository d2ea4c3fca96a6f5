package io.otol.core.internal.engine;

import io.otol.core.internal.auto.AutoPlan;
import io.otol.core.internal.auto.AutoRule;
import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.feature.Standardiser;
import io.otol.core.internal.rule.CustomRule;
import io.otol.core.internal.rule.Recipe;
import io.otol.core.internal.rule.TemperedRule;
import io.otol.core.internal.rule.UpdateRule;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.Loss;
import org.jspecify.annotations.Nullable;

/**
 * A spec with every default settled: all that a key's learner is made from.
 *
 * @param automatic whether the rule is the aggregate that needs no tuning
 * @param shadow the plain OGD that a model is compared with
 * @param structure a hash of the settings that stored state cannot outlive
 */
public record Blueprint(
        Recipe recipe,
        @Nullable AutoPlan automatic,
        CustomLearner.@Nullable Factory custom,
        Recipe shadow,
        boolean scalesFeatures,
        boolean scalesTarget,
        boolean intercept,
        int widest,
        int maxFeatures,
        double coverage,
        long seed,
        long structure) {

    public Loss loss() {
        return recipe.loss();
    }

    /** Where the first feature lies in the weights. */
    public int offset() {
        return intercept ? 1 : 0;
    }

    /** A penalty on rescaled weights cannot be added to a loss in the user's units. */
    boolean countsPenalty() {
        return recipe.l2() > 0 && !scalesTarget;
    }

    /** A loss that is not convex is meant for outliers, so they must not set its scale. */
    Standardiser.Tolerance targetTolerance() {
        return loss().isConvex() ? Standardiser.Tolerance.USUAL : Standardiser.Tolerance.ROBUST;
    }

    UpdateRule newRule() {
        if (custom != null) {
            return new CustomRule(custom.create());
        }
        return automatic != null ? AutoRule.empty(automatic) : TemperedRule.empty(recipe);
    }

    UpdateRule readRule(StateReader in) {
        if (custom != null) {
            return new CustomRule((CustomLearner) in.object());
        }
        return automatic != null ? AutoRule.read(automatic, in) : TemperedRule.read(recipe, in);
    }
}
