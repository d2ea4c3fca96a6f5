package io.otol.core.internal.pipeline;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.paper.Bounded;
import io.otol.core.internal.paper.ExpertPath;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.Loss;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import org.jspecify.annotations.Nullable;

/** One key's stages. It checks each label before they see it, and counts the rounds and the D-Regret. */
public final class KeyPipeline {

    private final Pipeline pipeline;
    private final Loss loss;
    private final boolean needsTime;
    private final LabelBounds bounds;
    private final long stream;
    private final Stage root;
    private long rounds;
    private double regret;

    KeyPipeline(Config config, Pipeline pipeline, String key, long rounds, double regret, Stage root) {

        this.pipeline = pipeline;
        this.loss = config.loss();
        this.needsTime = config.clock().needsTime();
        this.stream = Hashing.mix(config.seed()) ^ Hashing.of(key);
        this.bounds = config.forecasting().bounds();
        this.rounds = rounds;
        this.regret = regret;
        this.root = root;
    }

    /**
     * Scores an array, or else fields by name, in the user's units. Only the scratch changes.
     *
     * @param earlier as in {@link Stage#predict}
     */
    public Memo predict(
            PipelineScratch scratch,
            double[] features,
            @Nullable Fields fields,
            @Nullable Moment moment,
            double[] seasonalLabels,
            Notes earlier) {
        if (moment == null && needsTime) {
            throw new RefusedException("the event has no time, and --seasons needs one");
        }
        return bounded(root.predict(
                scratch.input.fill(rounds + 1, stream, features, fields).at(moment, false, seasonalLabels),
                earlier,
                scratch.memo));
    }

    /** Scores a time to come, with a value for each of the features that it has learned. Only the scratch changes. */
    public Memo foresee(PipelineScratch scratch, double[] placed, Moment moment, double[] seasonalLabels) {
        return bounded(root.predict(
                scratch.input.fill(rounds + 1, stream, placed, null).at(moment, true, seasonalLabels),
                Notes.NONE,
                scratch.memo));
    }

    /** The stages learn as if there were no bounds: the top one does not read its own score. */
    private Memo bounded(Memo top) {
        if (bounds.isNone()) {
            return top;
        }
        double prediction = loss.toPrediction(top.score());
        double clipped = bounds.clip(prediction);
        return clipped == prediction ? top : top.of(top.input(), loss.toScore(clipped));
    }

    /**
     * Learns the event that {@link #predict} has just left in the scratch.
     *
     * @param charged the score that was given out for the event
     * @param isWithheld whether the label is not to be learned from. The stages then get their own prediction in its place, with no
     *     importance, which keeps their lags and clocks going
     * @param expert weights in the user's units
     * @return the loss of that score, without the importance
     * @throws RefusedException with nothing changed
     */
    public double learn(
            PipelineScratch scratch,
            double charged,
            double label,
            double importance,
            boolean late,
            boolean isWithheld,
            @Nullable Fields expert) {
        double value = checkedLoss(loss, charged, label, importance);
        bounds.check(label);
        double taught = isWithheld ? Vectors.clamp(loss.toPrediction(charged), -Limits.VALUE, Limits.VALUE) : label;
        teach(scratch, scratch.label.fill(taught, isWithheld ? 0 : importance, late, expert));
        regret += scratch.regret().regret(importance * value);
        return value;
    }

    /** Like {@link #learn} for a label that is withheld, but the stages see nothing of the event. The least loss is taken to be 0. */
    public double skip(double charged, double label, double importance) {
        double value = checkedLoss(loss, charged, label, importance);
        bounds.check(label);
        rounds++;
        regret += importance * value;
        return value;
    }

    /**
     * Like {@link #learn}, for one of many classes. The least log loss is 0.
     *
     * @param loss that of the probabilities that were given out for the event
     */
    public void learnClass(PipelineScratch scratch, double loss, String label, double importance, boolean late) {
        checkImportance(importance);
        teach(scratch, scratch.label.fillClass(label, importance, late));
        regret += importance * loss;
    }

    private static void checkImportance(double importance) {
        if (!(importance >= 0 && importance <= Limits.IMPORTANCE)) {
            throw new RefusedException("the importance weight must be from 0 to 1e12, not " + importance);
        }
    }

    private void teach(PipelineScratch scratch, Label label) {
        if (!root.learn(scratch.memo, label)) {
            throw new RefusedException(
                    "the update diverges: lower --step or --construct-step, bound the weights with --radius, or use --scale standard with the default steps");
        }
        rounds++;
    }

    /**
     * The loss of a score, without the importance.
     *
     * @throws RefusedException if the label or the importance cannot be used
     */
    public static double checkedLoss(Loss loss, double score, double label, double importance) {
        if (!Limits.usable(label)) {
            throw new RefusedException(Limits.describeUnusable("the label", label));
        }
        loss.checkLabel(label);
        checkImportance(importance);
        double value = loss.value(score, label);
        if (!Double.isFinite(value * importance)) {
            throw new RefusedException(
                    "the loss is " + value + " for the prediction " + score + " and the label " + label);
        }
        return value;
    }

    /** The label as the loss takes it: of two classes, 0 is the negative one. */
    public static double signedLabel(Loss loss, double label) {
        return label == 0 && loss.task() == Task.CLASSIFICATION ? -1 : label;
    }

    public Pipeline pipeline() {
        return pipeline;
    }

    public long rounds() {
        return rounds;
    }

    public double regret() {
        return regret;
    }

    /** The theorem's bound on {@link #regret()}; NaN if there is none. */
    public double regretBound() {
        return root.lead() instanceof Bounded bounded ? bounded.regretBound(rounds) : Double.NaN;
    }

    public @Nullable String brokenAssumption() {
        return root.lead() instanceof Bounded bounded ? bounded.brokenAssumption() : null;
    }

    public ExpertPath path() {
        return root.lead() instanceof Bounded bounded ? bounded.path() : new ExpertPath();
    }

    public Explanation explain() {
        return root.explain(new Shape(-1, 0, at -> false, stream));
    }

    public void write(StateWriter out) {
        out.bits(pipeline.structure);
        out.count(pipeline.code);
        out.count(rounds);
        out.number(regret);
        root.transfer(out);
    }
}
