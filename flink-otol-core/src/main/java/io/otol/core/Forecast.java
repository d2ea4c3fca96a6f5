package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.lineup.FormatOne;
import io.otol.core.internal.stage.Notes;
import io.otol.core.part.Loss;
import io.otol.core.part.Task;

/** A prediction, made before the label was seen. Keep it, and hand it back with a label that comes late. */
public final class Forecast {
    final double score;
    final double shadowScore;
    final double lastLabel;
    final double radius;
    final Notes notes;
    private final long t;
    private final Loss loss;

    Forecast(Loss loss, long t, double score, double shadowScore, double lastLabel, double radius, Notes notes) {
        this.loss = loss;
        this.t = t;
        this.score = score;
        this.shadowScore = shadowScore;
        this.lastLabel = lastLabel;
        this.radius = radius;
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
        return prediction() - radius;
    }

    /** The interval's upper end; NaN when {@link #lower()} is. */
    public double upper() {
        return prediction() + radius;
    }

    /** All of it, to be kept until the label comes. */
    public byte[] toBytes() {
        StateWriter out = new StateWriter(null);
        out.count(t);
        out.number(score);
        out.number(shadowScore);
        out.number(lastLabel);
        out.number(radius);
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
                in.version() == 1 ? FormatOne.notes(in) : Notes.read(in));
        in.finish();
        return forecast;
    }
}
