package io.otol.core.internal.math;

/** A classifier's memory is counted in evidence, and not in events: at one positive in 500, a thousand events hold two. */
public final class Evidence {
    /** The variance of a label that counts as a whole event: that of a class with a chance of about 7%. */
    private static final double WHOLE = 1.0 / 16;

    /** Nearer margins need no exponential. */
    private static final double SURELY_WHOLE = 2.6;

    private Evidence() {}

    /** How much of an event it is, from 0 to 1, to see the label of this margin. */
    public static double of(double margin) {
        return Math.abs(margin) < SURELY_WHOLE ? 1 : ofChance(1 / (1 + Math.exp(margin)));
    }

    /** The same by the chance of either class. */
    public static double ofChance(double chance) {
        return Math.min(1, chance * (1 - chance) / WHOLE);
    }
}
