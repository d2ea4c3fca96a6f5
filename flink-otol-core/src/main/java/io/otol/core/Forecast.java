package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.Slot;
import io.otol.core.internal.legacy.Upgrade;
import io.otol.core.internal.pipeline.KeyPipeline;
import io.otol.core.internal.pipeline.PipelineScratch;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.Loss;
import io.otol.core.part.RefusedException;
import io.otol.core.part.Task;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A prediction, made before the label was seen. Keep it, and hand it back with a label that comes late. */
public final class Forecast {
    private static final double[] NO_GUESSES = {};

    final Loss loss;
    final double score;
    final double shadowScore;

    /** How many times the usual radius its interval has, for an event that lies unusually far ahead. */
    final double widening;

    final Notes notes;

    /** Null unless the task is multiclass. */
    final @Nullable ClassProbabilities classProbabilities;

    private final long t;
    private final boolean notNegative;

    // The monitors fill in the rest, before the forecast leaves its model.
    private double lastLabel = Double.NaN;
    private double[] guesses = NO_GUESSES;
    private double radius = Double.NaN;

    Forecast(Loss loss, long t, double score, PipelineScratch scratch, double widening, Notes notes) {
        this.loss = loss;
        this.t = t;
        this.score = score;
        this.widening = widening;
        this.notes = notes;
        shadowScore = scratch.shadowScore();
        notNegative = scratch.isNotNegative();
        classProbabilities = scratch.classProbabilities();
    }

    private Forecast(LearnerSpec spec, StateReader in) {
        loss = spec.loss();
        t = in.count();
        score = in.number();
        shadowScore = in.number();
        lastLabel = in.number();
        radius = in.number();
        widening = in.number();
        notNegative = in.flag();
        notes = Notes.read(in);
        classProbabilities = spec.plan().multiclass() ? ClassProbabilities.read(in) : null;
        guesses = in.numbers();
        in.finish();
    }

    void setNaive(double lastLabel, double[] guesses) {
        this.lastLabel = lastLabel;
        this.guesses = guesses;
    }

    double lastLabel() {
        return lastLabel;
    }

    /** What the other naive rules said; empty if it was stored without them. */
    double[] guesses() {
        return guesses;
    }

    void setRadius(double radius) {
        this.radius = radius;
    }

    boolean hasInterval() {
        return !Double.isNaN(radius);
    }

    /** One more than the number of events that the model had learned. */
    public long t() {
        return t;
    }

    /** In the target's units; the margin for classification; the chance of {@link #label()} for multiclass. */
    public double prediction() {
        return loss.toPrediction(score);
    }

    /** Each known class's chance, in the order in which the classes first came. Empty unless the task is multiclass. */
    public Map<String, Double> probabilities() {
        return classProbabilities == null ? Map.of() : classProbabilities.byClass();
    }

    /** The likeliest class; null before any is known, and unless the task is multiclass. */
    public @Nullable String label() {
        return classProbabilities == null ? null : classProbabilities.likeliest();
    }

    /** The probability of the positive class, or of {@link #label()} for multiclass; NaN for regression. */
    public double probability() {
        if (classProbabilities != null) {
            return score;
        }
        return loss.task() == Task.CLASSIFICATION ? loss.probability(score) : Double.NaN;
    }

    /** The interval's lower end; NaN for classification, and before the model has seen a label. */
    public double lower() {
        return notNegative ? Math.max(0, prediction() - radius) : prediction() - radius;
    }

    /** The interval's upper end; NaN when {@link #lower()} is. */
    public double upper() {
        return prediction() + radius;
    }

    /**
     * The loss that learning this label will charge to it, without the importance.
     *
     * @throws io.otol.core.part.RefusedException if the model would refuse the label
     */
    public double loss(double label) {
        checkNumbered(classProbabilities != null);
        return KeyPipeline.checkedLoss(loss, score, KeyPipeline.signedLabel(loss, label), 1);
    }

    /**
     * The log loss that learning this class will charge to it. One that was not known costs log({@link #t()} + 1).
     *
     * @throws RefusedException unless the task is multiclass
     */
    public double loss(String label) {
        return requireClassProbabilities().loss(Slot.shorten(label), t);
    }

    /** Whether the key had a label when it was made. */
    boolean isWarm() {
        return classProbabilities == null ? !Double.isNaN(lastLabel) : classProbabilities.last() >= 0;
    }

    ClassProbabilities requireClassProbabilities() {
        if (classProbabilities == null) {
            throw new RefusedException("the label is the name of a class, and that needs --task multiclass");
        }
        return classProbabilities;
    }

    static void checkNumbered(boolean multiclass) {
        if (multiclass) {
            throw new RefusedException("the label is a number, and a multiclass model takes the name of a class");
        }
    }

    /** All of it, to be kept until the label comes. */
    public byte[] toBytes() {
        StateWriter out = new StateWriter(null);
        out.count(t);
        out.number(score);
        out.number(shadowScore);
        out.number(lastLabel);
        out.number(radius);
        out.number(widening);
        out.flag(notNegative);
        notes.write(out);
        if (classProbabilities != null) {
            classProbabilities.write(out);
        }
        out.numbers(guesses);
        return out.toBytes();
    }

    /** Reads what {@link #toBytes} wrote, in this release or an earlier one. */
    public static Forecast fromBytes(LearnerSpec spec, byte[] bytes) {
        return new Forecast(spec, Upgrade.forecast(new StateReader(bytes, null)));
    }
}
