package io.otol.core.internal.global;

/** The columns that every row begins with. Those up to {@link #COMMON_ERROR} are in units of the key's size, from its level. Stored by position. */
enum FixedColumn {
    OWN_PREDICTION,
    LAG_1,
    LAG_2,
    LAG_3,
    LAG_4,
    FAST_MEAN,
    SLOW_MEAN,
    DAY_BEFORE,
    WEEK_BEFORE,
    YEAR_BEFORE,
    /** The running mean of what the key's own model missed by. */
    OWN_BIAS,
    /* What all keys have lately had in common. */
    COMMON_FAST,
    COMMON_SLOW,
    COMMON_ERROR,
    NOISE,
    ZEROS,
    AGE,
    SIZE,
    GAP,
    HOUR,
    WEEKDAY,
    DAY_OF_MONTH,
    DAY_OF_YEAR,
    HOLIDAY,
    LINEAR_SCORE;

    static final int COUNT = values().length;

    /** So many of the first are also inputs of the linear model, but for the very first. */
    static final int LINEAR = NOISE.at();

    @SuppressWarnings("EnumOrdinal") // It is the index in a row of floats.
    int at() {
        return ordinal();
    }

    /** As {@code Weights.importance()} names it. */
    String driver() {
        return switch (this) {
            case OWN_PREDICTION, OWN_BIAS -> "(the key's own model)";
            case COMMON_FAST, COMMON_SLOW, COMMON_ERROR -> "(other keys)";
            case AGE, SIZE -> "(the key's age and size)";
            case HOUR, WEEKDAY, DAY_OF_MONTH, DAY_OF_YEAR, HOLIDAY -> "(seasons)";
            case LINEAR_SCORE -> "(trees)";
            default -> "(earlier labels)";
        };
    }
}
