package io.otol.core.internal.lineup;

import io.otol.core.internal.member.ShadowOgd;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.wrapper.Encode;
import io.otol.core.internal.wrapper.Floor;
import io.otol.core.internal.wrapper.History;
import io.otol.core.internal.wrapper.Mix;
import io.otol.core.internal.wrapper.Scale;
import io.otol.core.internal.wrapper.Seasons;
import io.otol.core.internal.wrapper.Yardstick;

/** The stages that a new key gets. Change them freely: a stored model keeps its own. */
public final class DefaultLineUp {
    private static final double SHADOW_SHARE = 0.1;

    private DefaultLineUp() {}

    /**
     * The line-up for these settings.
     *
     * @param forModel false for a bare learner, which has no names, no times and no shadow
     */
    public static Design of(Plan plan, boolean forModel) {
        Design shadow = forModel ? ShadowOgd.of(plan, SHADOW_SHARE) : null;
        // A chosen algorithm is measured on all the inputs that it gets, and auto on the features alone.
        Design measured = plan.automatic()
                ? new Yardstick.Of(plan, seasonal(automatic(plan), plan, forModel), shadow)
                : seasonal(new Yardstick.Of(plan, FormatOne.learner(plan), shadow), plan, forModel);
        Design scaled = new Scale.Of(plan, !plan.automatic(), measured);
        boolean floored = plan.automatic() && !plan.classifies();
        return new Encode.Of(plan, forModel, floored ? new Floor.Of(plan.loss(), scaled) : scaled);
    }

    private static Design automatic(Plan plan) {
        return new History.Of(plan.loss(), new Mix.Of(plan.loss(), FormatOne.members(plan), FormatOne.LEAD));
    }

    private static Design seasonal(Design base, Plan plan, boolean forModel) {
        return forModel && plan.clock().usesTime()
                ? new Seasons.Of(plan, plan.clock().periods(), plan.automatic(), base)
                : base;
    }
}
