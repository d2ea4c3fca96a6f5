package io.otol.core;

/** What {@link Model#restate} made of a label. */
public enum Restatement {
    /** The model has learned it, or no longer remembers its time. Nothing has changed. */
    REPEATED,
    /** It has taken its place in the history that forecasts are fitted to. */
    RESTATED,
    /** It is later than all that the model has learned, but for a stray label. Nothing has changed, and it is to be learned as any other. */
    NEW
}
