package io.otol.core.internal.quantile;

/** The standard normal distribution. */
public final class Normal {
    private Normal() {}

    /** Off by under 0.003 (Abramowitz and Stegun, 26.2.22). */
    public static double quantile(double level) {
        double t = Math.sqrt(-2 * StrictMath.log(Math.max(Double.MIN_NORMAL, Math.min(level, 1 - level))));
        return Math.copySign(Math.max(0, t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t))), level - 0.5);
    }
}
