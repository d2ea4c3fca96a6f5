package io.otol.flink.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.otol.core.LearnerSpec;
import io.otol.core.part.Task;
import io.otol.flink.internal.digest.Digest;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.encode.JsonLine;
import io.otol.flink.internal.encode.OutputFields;

/** One learner's result on one input. */
public record Run(String input, LearnerSpec spec, Digest digest) {
    public Totals totals() {
        return digest.totals;
    }

    public String learner() {
        return spec.algorithm().toString();
    }

    public double loss() {
        return totals().mean(totals().loss);
    }

    public String toJsonLine() {
        return new String(
                        new JsonLine().of(digest, (value, line) -> {
                            line.text("algorithm", learner());
                            OutputFields.summary(value, line, spec.task());
                        }),
                        UTF_8)
                + "\n";
    }

    boolean classifies() {
        return spec.task() == Task.CLASSIFICATION;
    }
}
