package io.otol.core.internal.outcome;

/** Which forecasts a backtest's own stands for. Stored by position. */
public enum Planning {
    /** It was made with the plans that there were, or for a key whose features never change. */
    EITHER,
    UNPLANNED,
    /** It takes the features that come with the labels as if they had been planned. */
    PLANNED
}
