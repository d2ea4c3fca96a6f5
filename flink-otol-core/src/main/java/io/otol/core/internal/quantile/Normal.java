package io.otol.core.internal.quantile;

/** The standard normal distribution. */
public final class Normal {
    private Normal() {}

    /** By Tukey's lambda distribution (Joiner and Rosenblatt, 1971): off by under 0.01 from the level 0.01 to 0.99. */
    public static double quantile(double level) {
        return 4.91 * (Math.pow(level, 0.14) - Math.pow(1 - level, 0.14));
    }
}
