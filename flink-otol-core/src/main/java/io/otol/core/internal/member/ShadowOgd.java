package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.Problem;
import io.otol.core.internal.paper.StepSize;
import io.otol.core.internal.paper.Tempered;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.plan.StoredDesign;

/** The plain OGD that a model is compared with. It takes the model's step if it can, and else a share of the fitted one. */
public record ShadowOgd(Method method, double share) implements Tempered.MethodDesign {
    public static ShadowOgd of(Plan plan, double share) {
        Problem problem = Problem.linear(
                plan.loss(), plan.problem().domain(), plan.problem().l2());
        StepSize shared = plan.sharedStep();
        return new ShadowOgd(Method.ogd(problem, shared != null ? shared : StepSize.fitted(share)), share);
    }

    public static ShadowOgd from(StoredDesign stored) {
        return of(stored.plan(), stored.constants().constant());
    }

    @Override
    public void writeConstants(StateWriter out) {
        out.constant(share);
    }
}
