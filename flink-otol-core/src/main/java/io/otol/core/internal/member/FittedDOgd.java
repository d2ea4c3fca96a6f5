package io.otol.core.internal.member;

import io.otol.core.internal.paper.InnerSteps;
import io.otol.core.internal.paper.Method;
import io.otol.core.internal.paper.Problem;
import io.otol.core.internal.paper.StepSize;
import io.otol.core.internal.paper.Tempered;
import io.otol.core.part.Domains;
import io.otol.core.part.Iterations;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** An unbounded D-OGD whose step and whose expert each cover a share of the way to fitting the event. */
public record FittedDOgd(Method method) implements Tempered.MethodDesign {
    /** Squared loss has a closed form. Any other pays for each iteration, and gets few. */
    public static FittedDOgd of(Loss loss, double share) {
        return loss == Losses.squared()
                ? of(loss, share, /* iterations= */ 100, /* reach= */ 12.6)
                : of(loss, share, /* iterations= */ 2, /* reach= */ 1.35);
    }

    /** @param reach how many first steps the mean of Construct's iterates covers */
    private static FittedDOgd of(Loss loss, double share, int iterations, double reach) {
        Method method = Method.dynamicOgd(
                Problem.linear(loss, Domains.unbounded(), 0),
                StepSize.fitted(share),
                InnerSteps.fitted(share / reach, Iterations.fixed(iterations)));
        return new FittedDOgd(method);
    }
}
