package io.otol.core;

/**
 * What a model expects at one of its key's next times. See {@link Model#forecast(int)}.
 *
 * @param from the time of the key's latest label, in epoch milliseconds
 * @param step 1 for the next time, 2 for the one after, and so on
 * @param time the time that it is for, in epoch milliseconds
 * @param prediction in the target's units; for classification, the probability of the positive class
 * @param lower the interval's lower end; NaN for classification
 * @param upper the interval's upper end; NaN for classification
 */
public record Outlook(long from, int step, long time, double prediction, double lower, double upper) {
    /** The most steps that one forecast may have. */
    public static final int MOST_STEPS = 10_000;
}
