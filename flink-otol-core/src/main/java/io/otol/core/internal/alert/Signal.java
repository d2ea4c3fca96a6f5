package io.otol.core.internal.alert;

import java.util.List;

/** What is watched of a key. Stored by position: append only. */
public enum Signal {
    ERROR_UP(Family.ERROR, 1),
    ERROR_DOWN(Family.ERROR, -1),
    SURPRISE_UP(Family.SURPRISE, 1),
    SURPRISE_DOWN(Family.SURPRISE, -1),
    BIAS_UP(Family.BIAS, 1),
    BIAS_DOWN(Family.BIAS, -1),
    LEVEL_UP(Family.LEVEL, 1),
    LEVEL_DOWN(Family.LEVEL, -1),
    NOISE(Family.NOISE, 0),
    QUIET(Family.QUIET, -1),
    FLAT(Family.FLAT, -1);

    /**
     * Signals that differ only in their direction. A signal's limit is the nearer of two: a margin over its highest peak, which finds
     * what was never seen, and one over its usual peak, which a few incidents cannot raise. The margins were fitted to the labelled
     * sets in docs/accuracy.md and to made-up series.
     */
    public enum Family {
        /** The label minus its prediction. */
        ERROR(2.5, 3.5),
        /** The same over the error that is usual at this level, at this hour and of late. */
        SURPRISE(2.2, 3.7),
        /** The errors' running mean: a new level that no single label gives away. */
        BIAS(1.6, 1.35),
        /** The labels' running mean: a drift that is slow enough for the model to follow. */
        LEVEL(1.18, 1.85),
        /** The running mean of the errors' size. */
        NOISE(1.7, 7.2),
        /** The logarithm of how many times smaller than usual that is. */
        QUIET(2, 2.3),
        /** How many labels in a row have repeated the one before. */
        FLAT(2.2, 2.8);

        final double overHighest;
        final double overUsual;

        Family(double overHighest, double overUsual) {
            this.overHighest = overHighest;
            this.overUsual = overUsual;
        }

        boolean isMean() {
            return this != ERROR && this != SURPRISE && this != FLAT;
        }
    }

    static final List<Signal> ALL = List.of(values());

    private final Family family;
    private final int direction;

    Signal(Family family, int direction) {
        this.family = family;
        this.direction = direction;
    }

    public Family family() {
        return family;
    }

    /** 1 for up, −1 for down, and 0 where the label decides. */
    public int direction() {
        return direction;
    }

    @SuppressWarnings("EnumOrdinal") // Each key has arrays of them, and an EnumMap would box every value.
    int position() {
        return ordinal();
    }

    /** The one of the other direction, or itself if there is none. */
    Signal opposite() {
        return position() < NOISE.position() ? ALL.get(position() ^ 1) : this;
    }
}
