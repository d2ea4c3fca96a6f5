package io.otol.core.internal.paper;

import org.jspecify.annotations.Nullable;

/** A learner whose D-Regret a theorem of the paper may bound. */
public interface Bounded {
    /** The bound on D-Regret after so many rounds; NaN if there is none or its assumptions broke. */
    double regretBound(long rounds);

    @Nullable
    String brokenAssumption();

    ExpertPath path();
}
