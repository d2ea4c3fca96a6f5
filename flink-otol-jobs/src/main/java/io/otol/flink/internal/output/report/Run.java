package io.otol.flink.internal.output.report;

import io.otol.core.LearnerSpec;
import io.otol.core.Skill;
import io.otol.core.part.Task;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.digest.Totals;

/** One learner's result on one input.
 *
 * @param isGlobal whether its keys shared global models
 */
public record Run(String input, LearnerSpec spec, boolean isGlobal, Digest digest) {
    private static final int FEWEST_YOUNG = 20;

    public Totals totals() {
        return digest.totals;
    }

    public String learner() {
        return spec.algorithm() + (isGlobal ? " --global" : "");
    }

    /** The figures to judge it by: the warm ones, or all while no key has predicted with a label behind it. */
    Skill judged() {
        Skill warm = totals().scorer.warm();
        return Double.isNaN(warm.loss()) ? totals().scorer.skill() : warm;
    }

    /** The mean loss of those; NaN if nothing was learned. */
    public double loss() {
        return judged().loss();
    }

    /** Whether most of its keys ended too young to have learned much by themselves, and are enough to teach each other. */
    public boolean wouldGainFromGlobal() {
        return !isGlobal && totals().youngKeys >= FEWEST_YOUNG && 2 * totals().youngKeys > totals().keys;
    }

    boolean classifies() {
        return spec.task() != Task.REGRESSION;
    }
}
