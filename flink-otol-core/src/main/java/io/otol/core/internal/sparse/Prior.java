package io.otol.core.internal.sparse;

/**
 * What one filter assumes before it has seen anything. Variances are in units of the label's noise.
 *
 * @param terms the variance of a term's weight. In a classifier, an event's categories share it
 * @param pairs the variance that an event's pairs of categories share; 0 for a filter without pairs
 * @param factor on the base's score: 1 to correct that, and 0 to start without it
 * @param drift the share of its prior that a weight's variance regains with each event's worth of evidence, so that it can follow a change
 */
public record Prior(double terms, double pairs, double factor, double drift) {}
