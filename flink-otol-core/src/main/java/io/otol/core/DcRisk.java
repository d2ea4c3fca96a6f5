package io.otol.core;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Sum;
import io.otol.core.internal.score.ConfidenceSequence;

/** The dynamic cumulative risk: the summed expected loss beyond a comparator's. Below 0, the model beats it. */
public final class DcRisk {
    /** What the risk is measured against. Stored by position: append only. */
    public enum Comparator {
        /** A plain OGD that learns beside the model. */
        OGD,
        /** Another system's prediction. */
        BASELINE,
        /** The label's true mean, which makes the risk exact. */
        MEAN
    }

    private final Comparator comparator;
    private final double value;
    private final double radius;

    private DcRisk(Comparator comparator, double value, double radius) {
        this.comparator = comparator;
        this.value = value;
        this.radius = radius;
    }

    static DcRisk of(Scores scores) {
        Comparator comparator = Comparator.valueOf(scores.comparator().name());
        return new DcRisk(
                comparator,
                scores.get(Sum.RISK),
                comparator == Comparator.MEAN
                        ? Double.NaN
                        : ConfidenceSequence.radius((long) scores.get(Sum.RISK_SHARES), scores.get(Sum.SQUARED_RISK)));
    }

    DcRisk transfer(StateStream state) {
        return new DcRisk(state.constant(comparator), state.number(value), state.number(radius));
    }

    /** The sum over the events. */
    public double value() {
        return value;
    }

    /** What it is measured against. */
    public Comparator comparator() {
        return comparator;
    }

    /** Whether it is known, and not estimated. */
    public boolean isExact() {
        return comparator == Comparator.MEAN;
    }

    /** The lower end of a 95% confidence sequence; NaN if the value is exact, or rests on fewer than 20 events. */
    public double lower() {
        return value - radius;
    }

    /** The upper end; NaN when {@link #lower()} is. */
    public double upper() {
        return value + radius;
    }
}
