package io.otol.core.internal.forecast;

/**
 * What the stages say of a step.
 *
 * @param error their mean absolute error
 * @param planEffect how much of the prediction is due to a plan
 */
public record Opinion(double prediction, double error, double planEffect) {}
