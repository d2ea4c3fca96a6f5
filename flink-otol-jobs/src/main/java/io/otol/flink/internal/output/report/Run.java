package io.otol.flink.internal.output.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.LearnerSpec;
import io.otol.core.Skill;
import io.otol.core.part.Task;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.output.encode.JsonLine;

/** One learner's result on one input.
 *
 * @param isPooled whether one model stood in for those of all keys
 */
public record Run(String input, LearnerSpec spec, boolean isPooled, Digest digest) {
    public Totals totals() {
        return digest.totals;
    }

    public String learner() {
        return spec.algorithm() + (isPooled ? ", one model for all keys" : "");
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

    public String toJsonLine() {
        return new String(new JsonLine().of(this, SummaryColumns.of(spec.task())), UTF_8) + "\n";
    }

    boolean classifies() {
        return spec.task() != Task.REGRESSION;
    }
}
