package io.otol.core.internal.forecast;

/**
 * One step's forecast.
 *
 * @param disagreement how far the ways to make it lie from it, on average
 */
record Point(double forecast, double disagreement) {}
