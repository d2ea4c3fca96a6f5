package io.otol.core.internal.config;

/**
 * The settings of alerts, resolved.
 *
 * @param threshold the score that opens an incident
 * @param least the smallest difference, in the label's units, that is worth an alert
 */
public record Alerting(double threshold, boolean onUp, boolean onDown, boolean onSilence, double least) {}
