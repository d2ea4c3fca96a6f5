package io.otol.core.internal.lineup;

import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.wrapper.History;
import io.otol.core.internal.wrapper.Mix;

/** The stages that a new key gets. Change them freely: a stored model keeps its own. */
public final class DefaultLineUp {
    private DefaultLineUp() {}

    /**
     * The line-up for these settings.
     *
     * @param forModel false for a bare learner, which has no names and no shadow
     */
    public static Design of(Plan plan, boolean forModel) {
        Design learner = plan.automatic()
                ? new History.Of(plan.loss(), new Mix.Of(plan.loss(), FormatOne.members(plan), FormatOne.LEAD))
                : FormatOne.learner(plan);
        return FormatOne.around(learner, plan, forModel);
    }
}
