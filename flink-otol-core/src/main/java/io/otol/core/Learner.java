package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.migrate.Migration;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.CustomLearner;
import io.otol.core.part.Experts;
import io.otol.core.part.ObjectCodec;
import io.otol.core.part.RefusedException;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One key's learner, on arrays of a fixed length. NaN is a missing feature, and classification labels are 1, and 0 or −1. An
 * event that cannot be used throws {@link RefusedException} and changes nothing. Not safe for several threads.
 */
public final class Learner {
    private final LearnerSpec spec;
    private final String key;
    private final KeyPipeline stages;

    Learner(LearnerSpec spec, String key, KeyPipeline stages) {
        this.spec = spec;
        this.key = key;
        this.stages = stages;
    }

    /** In the target's units, or the margin for classification. */
    public double predict(double[] features) {
        return predict(features, null);
    }

    /** Like {@link #predict(double[])}, in the caller's workspace if one is given. */
    public double predict(double[] features, @Nullable Workspace workspace) {
        try (PipelineScratch scratch = Workspace.lend(workspace, stages)) {
            return spec.loss().toPrediction(score(scratch, features));
        }
    }

    private double score(PipelineScratch scratch, double[] features) {
        return stages.predict(scratch, features, null, null, Input.NO_LABELS, Notes.NONE)
                .score();
    }

    /** Returns what {@link #predict} would have said just before. */
    public double learn(double[] features, double label) {
        return learn(features, label, 1);
    }

    /** The importance multiplies the event's loss. */
    public double learn(double[] features, double label, double importance) {
        return learn(features, label, importance, null);
    }

    /**
     * Learns an event that comes with an expert.
     *
     * @param expert for {@link Experts#given()}: a weight for each feature in the user's units, after an intercept or
     *     without one
     */
    public double learn(double[] features, double label, double importance, double @Nullable [] expert) {
        return learn(features, label, importance, expert, null);
    }

    /** Like {@link #learn(double[], double, double, double[])}, in the caller's workspace if one is given. */
    public double learn(
            double[] features,
            double label,
            double importance,
            double @Nullable [] expert,
            @Nullable Workspace workspace) {
        try (PipelineScratch scratch = Workspace.lend(workspace, stages)) {
            double score = score(scratch, features);
            stages.learn(
                    scratch,
                    score,
                    KeyPipeline.signedLabel(spec.loss(), label),
                    importance,
                    /* late= */ false,
                    /* isWithheld= */ false,
                    expert == null ? null : Fields.of(expert));
            return spec.loss().toPrediction(score);
        }
    }

    /** How it learns. */
    public LearnerSpec spec() {
        return spec;
    }

    /** The key that it was made for. */
    public String key() {
        return key;
    }

    /** How many events it has learned. */
    public long rounds() {
        return stages.rounds();
    }

    /** The sum, over the events, of the loss minus the least loss that any weights in the domain would have had. */
    public double dRegret() {
        return stages.regret();
    }

    /** The theorem's bound on {@link #dRegret()}, while its assumptions hold. */
    public OptionalDouble regretBound() {
        double bound = stages.regretBound();
        return Double.isNaN(bound) ? OptionalDouble.empty() : OptionalDouble.of(bound);
    }

    /** The distance that the experts have travelled. */
    public double pathLength() {
        return stages.path().length();
    }

    /** The sum of the squares of the experts' moves. */
    public double squaredPathLength() {
        return stages.path().squaredLength();
    }

    /** How often Adjust reflected the candidate. */
    public long reflections() {
        return stages.path().reflections();
    }

    /** The predictor as the algorithm holds it: standardised if the spec is, and with any intercept first. */
    public double[] weights() {
        return stages.explain().held;
    }

    /** The whole state. The codec is needed only for a {@link CustomLearner}. */
    public synchronized byte[] toBytes(@Nullable ObjectCodec codec) {
        StateWriter out = new StateWriter(codec);
        stages.write(out);
        return out.toBytes();
    }

    /**
     * Reads what {@link #toBytes} wrote, in this release or an earlier one.
     *
     * @throws IllegalArgumentException if the bytes are damaged or the spec's {@link LearnerSpec#structure()} differs
     */
    public static Learner fromBytes(LearnerSpec spec, String key, byte[] bytes, @Nullable ObjectCodec codec) {
        StateReader in = Migration.learner(bytes, codec, spec.pipelines());
        KeyPipeline stages = spec.pipelines().read(key, false, false, in);
        in.finish();
        return new Learner(spec, key, stages);
    }
}
