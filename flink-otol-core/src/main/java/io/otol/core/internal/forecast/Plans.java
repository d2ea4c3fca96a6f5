package io.otol.core.internal.forecast;

/** What a forecast knows of its steps' features. */
public enum Plans {
    NONE,
    KNOWN,
    /** Each step is forecast with features that do nothing, and gets its own from a {@link Replanning}. */
    LATER
}
