package io.otol.core.internal.global;

import io.otol.core.internal.codec.StateStream;

/**
 * What the global model said of an event, and what it must know again when the label comes.
 *
 * @param level with the unit, what turns a score into the label's units. The unit is 0 for a key that had no label
 * @param own like the next two, in those units
 * @param trees the trees' score
 * @param shared its blend with the linear model's
 * @param trust the share of that in {@link #value()}
 * @param row as it was then
 */
public record Advice(double level, double unit, double own, double trees, double shared, double trust, float[] row) {
    public static final Advice NONE = new Advice(0, 0, 0, 0, 0, 0, new float[0]);

    /** The prediction, or for two classes the margin. */
    public double value() {
        return level + (unit == 0 ? 1 : unit) * blend();
    }

    /** The same as a score. */
    double blend() {
        return own + trust * (shared - own);
    }

    /** Returns the stored one. */
    public Advice transfer(StateStream state) {
        double[] parts = state.numbers(new double[] {level, unit, own, trees, shared, trust});
        return new Advice(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], state.floats(row, row.length));
    }
}
