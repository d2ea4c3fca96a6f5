package io.otol.core.internal.paper;

/**
 * The constants that stand in for settings that the user left out. A model is stored with its own.
 *
 * @param step for a first-order step, a share of the one that would fit the event; else the step itself
 * @param constructShare the same share for Construct's first step
 * @param iterations Construct's steps in each round
 * @param epsilon a matrix starts at this times the identity
 * @param widestFullMatrix with more weights, only a matrix's diagonal is kept
 */
public record Defaults(double step, double constructShare, int iterations, double epsilon, int widestFullMatrix) {}
