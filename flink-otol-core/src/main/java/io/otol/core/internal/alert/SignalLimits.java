package io.otol.core.internal.alert;

import io.otol.core.internal.codec.StateStream;

/** How far each {@link Signal} may go before it is an anomaly, by its own earlier peaks. */
final class SignalLimits {
    /** The share of blocks that pass a signal's usual peak. That of surprise is larger, so that frequent incidents do not raise it. */
    private static final double USUAL_SHARE = 0.235;

    private static final double USUAL_SHARE_OF_SURPRISE = 0.65;

    /** In labels: those shares hold for blocks of at least this length. */
    private static final double FULL_BLOCK = 16;

    private static final double FULL_BLOCK_OF_SURPRISE = 96;

    /** A peak counts as at least this share of the one in the other direction: a skewed key's few misses there are no rule. */
    private static final double OF_OPPOSITE = 1;

    private static final double OF_OPPOSITE_LEVEL = 0.45;

    /** The usual peak is at least this share of the rare one, since a key that mostly stands still has none. */
    private static final double OF_RARE = 0.13;

    /** A steady trend may go on for so many blocks beyond the highest level, and beyond the usual one. */
    private static final double TREND_OVER_HIGHEST = 2.1;

    private static final double TREND_OVER_USUAL = 6;

    /* In usual errors. A running mean of white noise stays within these, which are about four of its deviations. */
    private static final double LEAST_BIAS = 2;
    private static final double LEAST_LEVEL = 1.6;

    /* The least limits: in usual errors, as a logarithm, in labels, and as the share of a level that a float may round away. */
    private static final double LEAST_SURPRISE = 3;
    private static final double LEAST_NOISE = 0.4;
    private static final double LEAST_QUIET = 0.7;
    private static final double LEAST_FLAT = 12;
    private static final double ROUNDING = 1e-6;

    private final BlockMaxima peaks = new BlockMaxima();
    private final float[] centres = new float[Signal.ALL.size()];

    /** As distances from the centres. */
    private final float[] limits = new float[Signal.ALL.size()];

    private float rareError;
    private boolean hasErrors;
    private boolean hasNewBlock;

    /** The value over its limit. */
    double ratio(Signal signal, double value) {
        return (value - centres[signal.position()]) / limits[signal.position()];
    }

    double of(Signal signal) {
        return limits[signal.position()];
    }

    /** An error that only a few blocks have had. */
    double rareError() {
        return rareError;
    }

    /** Whether the limits of the errors rest on any, and are not just those of rounding. */
    boolean hasErrors() {
        return hasErrors;
    }

    /** Takes in each signal's value. */
    void add(double[] values, double pace) {
        hasNewBlock |= peaks.add(values, pace);
    }

    /** Sets the limits anew if a block has ended since it last did. They start from this usual level and error. */
    void update(double usualLevel, double usualError, double rounding) {
        if (!hasNewBlock) {
            return;
        }
        hasNewBlock = false;
        centres[Signal.LEVEL_UP.position()] = (float) usualLevel;
        centres[Signal.LEVEL_DOWN.position()] = (float) -usualLevel;
        centres[Signal.NOISE.position()] = (float) usualError;
        double tiny = rounding + ROUNDING * Math.abs(usualLevel);
        BlockMaxima.Peaks[] all = new BlockMaxima.Peaks[limits.length];
        for (Signal signal : Signal.ALL) {
            double centre = centres[signal.position()];
            all[signal.position()] = signal.family() == Signal.Family.SURPRISE
                    ? peaks.of(signal, centre, USUAL_SHARE_OF_SURPRISE, FULL_BLOCK_OF_SURPRISE)
                    : peaks.of(signal, centre, USUAL_SHARE, FULL_BLOCK);
        }
        for (Signal signal : Signal.ALL) {
            double limit = limit(
                    signal.family(),
                    all[signal.position()],
                    all[signal.opposite().position()]);
            limits[signal.position()] = (float) Math.max(limit, least(signal.family(), usualError, tiny));
        }
        rareError = (float) Math.max(
                0, Math.max(all[Signal.ERROR_UP.position()].rare(), all[Signal.ERROR_DOWN.position()].rare()));
        hasErrors = of(Signal.ERROR_UP) > 2 * tiny;
    }

    private static double limit(Signal.Family family, BlockMaxima.Peaks own, BlockMaxima.Peaks opposite) {
        double growth = family == Signal.Family.LEVEL ? own.growth() : 0;
        double share = family == Signal.Family.LEVEL ? OF_OPPOSITE_LEVEL : OF_OPPOSITE;
        double highest = Math.max(own.highest(), share * opposite.highest()) + TREND_OVER_HIGHEST * growth;
        double usual = Math.max(own.usual(), share * opposite.usual()) + TREND_OVER_USUAL * growth;

        return Math.min(
                family.overHighest * highest,
                family.overUsual * Math.max(usual, OF_RARE * Math.max(own.rare(), opposite.rare())));
    }

    private static double least(Signal.Family family, double usualError, double tiny) {
        return switch (family) {
            case ERROR -> tiny;
            case BIAS -> tiny + LEAST_BIAS * usualError;
            case LEVEL -> tiny + LEAST_LEVEL * usualError;
            case SURPRISE -> LEAST_SURPRISE;
            case NOISE -> tiny + LEAST_NOISE * usualError;
            case QUIET -> LEAST_QUIET;
            case FLAT -> LEAST_FLAT;
        };
    }

    void transfer(StateStream state) {
        peaks.transfer(state);
        state.floats(centres, 0, centres.length);
        state.floats(limits, 0, limits.length);
        rareError = state.single(rareError);
        hasErrors = state.flag(hasErrors);
        hasNewBlock = state.flag(hasNewBlock);
    }
}
