package io.otol.core.internal.math;

/** Magnitudes that keep every product, square and running sum finite. */
public final class Limits {
    /** The largest feature, label or weight. */
    public static final double VALUE = 1e30;

    public static final double IMPORTANCE = 1e12;

    /** So many deviations are no longer a score, but a sign that the deviation is wrong. */
    public static final double DEVIATIONS = 1e4;

    private Limits() {}

    /** False for NaN too. */
    public static boolean usable(double value) {
        return Math.abs(value) <= VALUE;
    }

    public static String describeUnusable(String what, double value) {
        if (Double.isNaN(value)) {
            return what + " is not a number";
        }
        return what + (Double.isInfinite(value) ? " is infinite" : " is " + value + ", beyond the limit of 1e30");
    }
}
