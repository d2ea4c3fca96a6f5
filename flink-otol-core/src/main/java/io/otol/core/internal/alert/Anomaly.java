package io.otol.core.internal.alert;

import io.otol.core.internal.clock.Moment;
import org.jspecify.annotations.Nullable;

/** How surprising one label is. An {@link AnomalyScorer} fills it in, before anything is learned. */
public final class Anomaly {
    final double label;
    final double prediction;
    final @Nullable Moment moment;

    /** By signal. */
    final double[] values = new double[Signal.ALL.size()];

    /** The error that is usual at this level and hour, over the key's usual one. */
    final double factor;

    /** The share of the error that is new. The rest the model would have followed, had it been let learn the label before. */
    final double novelty;

    /* What the label adds to the running means, both clipped: that new error over the factor, and its distance from the origin. */
    double error;
    double level;

    double score;

    /** The score of the label by itself. Running means do not count: the model should follow what they find. */
    double ownScore;

    /** What the key did before any incident, and how far from that its ordinary labels lie. */
    double baseline;

    double band;

    /** Whether it is far from its prediction, though perhaps no farther than others have been. */
    boolean isLarge;

    private boolean isExcused;
    private boolean teaches;

    /** How many times as wide its limits are, for the key's age and pace. */
    double caution = 1;

    Signal cause = Signal.ERROR_UP;
    double seen;
    double expected;

    Anomaly(double label, double prediction, @Nullable Moment moment, double factor, double novelty) {
        this.label = label;
        this.prediction = prediction;
        this.moment = moment;
        this.factor = factor;
        this.novelty = novelty;
    }

    void contribute(double error, double level) {
        this.error = error;
        this.level = level;
    }

    /** Makes the signal the cause, if its score is the highest so far. */
    void weigh(Signal signal, double ofSignal) {
        if (ofSignal > score) {
            score = ofSignal;
            cause = signal;
        }
    }

    /** Call it before any running mean is weighed. */
    void endOwnSignals() {
        ownScore = score;
    }

    public void setBaseline(Baseline.Range range) {
        baseline = range.centre();
        band = range.band() * Math.min(1, factor);
    }

    void setCaution(double caution) {
        this.caution = caution;
    }

    /** For planned work, and for what comes with the clock. It then has no score. */
    public void excuse(boolean teaches) {
        isExcused = true;
        this.teaches = teaches;
        score = 0;
    }

    public boolean isExcused() {
        return isExcused;
    }

    /** Whether the model may learn a label that is excused. */
    public boolean teaches() {
        return teaches;
    }

    void setLarge(boolean isLarge) {
        this.isLarge = isLarge;
    }

    public boolean isLarge() {
        return isLarge;
    }

    /** The label less its prediction. */
    double departure() {
        return label - prediction;
    }

    public double prediction() {
        return prediction;
    }

    void describe(Signal cause, double seen, double expected) {
        this.cause = cause;
        this.seen = seen;
        this.expected = expected;
    }

    double value(Signal signal) {
        return values[signal.position()];
    }

    /** Sets a signal, and the one of the other direction. */
    void put(Signal signal, double value) {
        values[signal.opposite().position()] = -value;
        values[signal.position()] = value;
    }

    /** The largest of the signals, each over its limit; 0 while there are no limits yet. */
    public double score() {
        return score;
    }

    /** The signal that describes it best. */
    public Signal cause() {
        return cause;
    }

    /** How far what that signal saw lies from what was expected, in the label's units. */
    public double difference() {
        return Math.abs(seen - expected);
    }

    /** How far the label lies from its prediction. */
    public double miss() {
        return Math.abs(label - prediction);
    }

    public boolean isUpward() {
        return cause.direction() == 0 ? label > prediction : cause.direction() > 0;
    }
}
