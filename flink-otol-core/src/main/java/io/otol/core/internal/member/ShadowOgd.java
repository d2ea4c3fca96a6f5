package io.otol.core.internal.member;

import io.otol.core.internal.config.Config;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.Problem;
import io.otol.core.internal.paper.StepSize;
import io.otol.core.internal.paper.Tempered;

/** The plain OGD that a model is compared with. It takes the model's step if it can, and else a share of the fitted one. */
public record ShadowOgd(Method method) implements Tempered.MethodDesign {
    public static ShadowOgd of(Config config, double share) {
        Problem problem = Problem.linear(
                config.loss(), config.problem().domain(), config.problem().l2());
        StepSize shared = config.sharedStep();
        return new ShadowOgd(Method.ogd(problem, shared != null ? shared : StepSize.fitted(share)));
    }
}
