package io.otol.core;

import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.migrate.Migration;
import io.otol.core.internal.outcome.ForecastData;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A prediction, made before the label was seen. Keep it, and hand it back with a label that comes late. */
public final class Forecast {
    final ForecastData data;

    Forecast(ForecastData data) {
        this.data = data;
    }

    /** One more than the number of events that the model had learned. */
    public long t() {
        return data.t;
    }

    /** In the target's units; the margin for classification; the chance of {@link #label()} for multiclass. */
    public double prediction() {
        return data.prediction();
    }

    /** In the same units: the best constant so far, as {@link NaiveRule#MEAN} has it. NaN for multiclass. */
    public double naiveMean() {
        return data.guesses.length == 0 || data.classProbabilities != null
                ? Double.NaN
                : data.loss.toPrediction(data.guesses[0]);
    }

    /** Each known class's chance, in the order in which the classes first came. Empty unless the task is multiclass. */
    public Map<String, Double> probabilities() {
        return data.classProbabilities == null ? Map.of() : data.classProbabilities.byClass();
    }

    /** The likeliest class; null before any is known, and unless the task is multiclass. */
    public @Nullable String label() {
        return data.classProbabilities == null ? null : data.classProbabilities.likeliest();
    }

    /** The probability of the positive class, or of {@link #label()} for multiclass; NaN for regression. */
    public double probability() {
        return data.probability();
    }

    /** The interval's lower end; NaN for classification, and before the model has seen a label. */
    public double lower() {
        return data.lower();
    }

    /** The interval's upper end; NaN when {@link #lower()} is. */
    public double upper() {
        return data.upper();
    }

    /** The label's quantiles, by the levels in {@link LearnerSpec#quantiles()}. They never cross, and the interval's ends are quantiles of the same distribution. Empty while there is no interval. */
    public Map<String, Double> quantiles() {
        return data.quantiles();
    }

    /**
     * The loss that learning this label will charge to it, without the importance.
     *
     * @throws io.otol.core.part.RefusedException if the model would refuse the label
     */
    public double loss(double label) {
        return data.loss(label);
    }

    /**
     * The log loss that learning this class will charge to it. One that was not known costs log({@link #t()} + 1).
     *
     * @throws io.otol.core.part.RefusedException unless the task is multiclass
     */
    public double loss(String label) {
        return data.loss(label);
    }

    /** All of it, to be kept until the label comes. */
    public byte[] toBytes() {
        return StateWriter.bytesOf(data);
    }

    /** Reads what {@link #toBytes} wrote, in this release or an earlier one. */
    public static Forecast fromBytes(LearnerSpec spec, byte[] bytes) {
        ForecastData data = new ForecastData(spec.config());
        Migration.forecast(bytes, spec.config()).finish(data);
        return new Forecast(data);
    }
}
