package io.otol.core;

import io.otol.core.internal.config.Forecasting;
import io.otol.core.internal.outcome.StepForecast;
import io.otol.core.internal.quantile.Range;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a model expects at one of its key's next times. See {@link Model#forecast(int)}.
 *
 * @param from the time of the key's latest label, in epoch milliseconds
 * @param step 1 for the next time, 2 for the one after, and so on
 * @param time the time that it is for, in epoch milliseconds
 * @param prediction in the target's units; for classification, the probability of the positive class
 * @param lower the interval's lower end; NaN for classification
 * @param upper the interval's upper end; NaN for classification
 * @param quantiles by the levels in {@link LearnerSpec#quantiles()}
 * @param sum of the labels of steps 1 to this one; null for classification
 * @param planned whether the features at this time were known
 */
public record Outlook(
        long from,
        int step,
        long time,
        double prediction,
        double lower,
        double upper,
        Map<String, Double> quantiles,
        @Nullable Sum sum,
        boolean planned) {
    /** The most steps that one forecast may have. */
    public static final int MOST_STEPS = Forecasting.MOST_STEPS;

    /**
     * A sum of labels, such as the demand over a lead time. Errors partly cancel, so its interval and quantiles are narrower
     * than the sums of the steps' own.
     *
     * @param prediction the sum of the steps' predictions; under the absolute or a quantile loss, that quantile of the sum
     */
    public record Sum(double prediction, double lower, double upper, Map<String, Double> quantiles)
            implements Serializable {}

    static Outlook of(StepForecast step) {
        Range own = step.own();
        Range sum = step.sum();
        return new Outlook(
                step.from(),
                step.step(),
                step.time(),
                own.prediction(),
                own.lower(),
                own.upper(),
                own.quantiles(),
                sum == null ? null : new Sum(sum.prediction(), sum.lower(), sum.upper(), sum.quantiles()),
                step.planned());
    }
}
