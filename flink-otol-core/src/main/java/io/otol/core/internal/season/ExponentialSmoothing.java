package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;

/** The forecasts that know no season. */
final class ExponentialSmoothing {
    /** The last label, a quick level, a slow one, and the quick level with a trend. */
    static final int FORECASTS = 4;

    /** The rates of simple exponential smoothing: a memory of 5 labels for a level that moves, and of 50 for noise. */
    private static final double QUICK = 0.2;

    private static final double SLOW = 0.02;
    /** Holt's rates for level and trend. The trend's is small, because a forecast multiplies its error. */
    private static final double TREND_LEVEL = 0.5;

    private static final double TREND = 0.05;
    /** The trend's share that is left after each step (Gardner and McKenzie, 1985), so that far forecasts level off. */
    private static final double DAMPING = 0.99;

    private long count;
    private double last;
    private double quick;
    private double slow;
    private double trendLevel;
    private double trend;

    boolean hasLabel() {
        return count > 0;
    }

    double quick() {
        return quick;
    }

    double last() {
        return last;
    }

    void forecast(double distance, double[] out) {
        out[0] = last;
        out[1] = quick;
        out[2] = slow;
        out[3] = trendLevel + trend * (distance == 1 ? 1 : (1 - Math.pow(DAMPING, distance)) / (1 - DAMPING));
    }

    void add(double label, double distance) {
        double first = 1.0 / ++count;
        last = label;
        quick = Ewma.next(quick, label, Math.max(QUICK, first));
        slow = Ewma.next(slow, label, Math.max(SLOW, first));
        double steps = Math.min(distance, 1 / TREND);
        double before = trendLevel;
        trendLevel += steps * trend;
        trendLevel = Ewma.next(trendLevel, label, Math.max(TREND_LEVEL, first));
        if (count > 1) {
            trend += Math.max(TREND, first) * (trendLevel - before - steps * trend) / Math.max(1, steps);
        }
    }

    void transfer(StateStream state) {
        count = state.count(count);
        last = state.number(last);
        quick = state.number(quick);
        slow = state.number(slow);
        trendLevel = state.number(trendLevel);
        trend = state.number(trend);
    }
}
