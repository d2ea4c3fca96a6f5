package io.otol.core.internal.score;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;

/**
 * Importance-weighted sums of a stretch of events' errors.
 *
 * @param first absolute errors for regression; log losses for classification
 * @param second squared errors for regression; right answers for classification
 */
public record Errors(double weight, double loss, double first, double second) {
    public static final Errors NONE = new Errors(0, 0, 0, 0);

    public Errors plus(Errors other) {
        return new Errors(weight + other.weight, loss + other.loss, first + other.first, second + other.second);
    }

    public void write(StateWriter out) {
        out.number(weight);
        out.number(loss);
        out.number(first);
        out.number(second);
    }

    public static Errors read(StateReader in) {
        return new Errors(in.number(), in.number(), in.number(), in.number());
    }
}
