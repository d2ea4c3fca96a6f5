package io.otol.core.internal.config;

/**
 * The settings of alerts, resolved. Times are in milliseconds.
 *
 * @param threshold the score that opens an incident
 * @param least the smallest difference, in the label's units, that is worth an alert
 * @param after how long an incident must have lasted
 * @param above with the next, the user's own limits; infinite if there is none
 * @param ahead how far ahead a limit's passing is looked for; 0 for not at all
 */
public record Alerting(
        double threshold,
        boolean onUp,
        boolean onDown,
        boolean onSilence,
        double least,
        long after,
        double above,
        double below,
        long ahead) {}
