package io.otol.core.internal.outcome;

import io.otol.core.internal.quantile.Range;
import org.jspecify.annotations.Nullable;

/**
 * What stands behind an {@code Outlook}.
 *
 * @param sum of the labels up to this step; null for classification
 */
public record StepForecast(
        long from, int step, long time, Range own, @Nullable Range sum, boolean planned) {}
