package io.otol.core.internal.paper;

/** What an algorithm does with the round's expert. */
public enum Trust {
    /** It has no expert. */
    NONE,
    /** It moves to the expert. */
    FULL,
    /** It steps, and lets {@link Adjust} reflect the candidate. */
    ADJUST,
    /** It takes the gradient at a random point between predictor and expert. */
    INTERPOLATE
}
