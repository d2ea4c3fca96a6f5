package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.lineup.FormatOne;
import io.otol.core.internal.lineup.Stack;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.Loss;
import io.otol.core.part.Task;

/** A prediction, made before the label was seen. Keep it, and hand it back with a label that comes late. */
public final class Forecast {
    final double score;
    final double shadowScore;
    final double lastLabel;
    final double radius;

    /** How many times the usual radius it is, for an event that lies unusually far ahead. */
    final double widening;

    final Notes notes;
    private final boolean notNegative;
    private final long t;
    private final Loss loss;

    Forecast(
            Loss loss,
            long t,
            double score,
            double shadowScore,
            double lastLabel,
            double radius,
            double widening,
            boolean notNegative,
            Notes notes) {
        this.loss = loss;
        this.t = t;
        this.score = score;
        this.shadowScore = shadowScore;
        this.lastLabel = lastLabel;
        this.radius = radius;
        this.widening = widening;
        this.notNegative = notNegative;
        this.notes = notes;
    }

    /** One more than the number of events that the model had learned. */
    public long t() {
        return t;
    }

    /** In the target's units, or the margin for classification. */
    public double prediction() {
        return loss.toPrediction(score);
    }

    /** The probability of the positive class; NaN for regression. */
    public double probability() {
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
        return Stack.charge(loss, score, label, 1);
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
        return out.toBytes();
    }

    /** Reads what {@link #toBytes} wrote, in this release or an earlier one. */
    public static Forecast fromBytes(LearnerSpec spec, byte[] bytes) {
        StateReader in = new StateReader(bytes, null);
        Forecast forecast = new Forecast(
                spec.loss(),
                in.count(),
                in.number(),
                in.number(),
                in.number(),
                in.number(),
                in.version() == 1 ? 1 : in.number(),
                in.version() > 1 && in.flag(),
                in.version() == 1 ? FormatOne.notes(in) : Notes.read(in));
        in.finish();
        return forecast;
    }
}
