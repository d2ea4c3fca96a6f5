package io.otol.core.internal.outcome;

import io.otol.core.internal.stage.Fields;
import org.jspecify.annotations.Nullable;

/**
 * What stands behind an {@code Example}.
 *
 * @param time {@link NaiveForecaster#NO_TIME} unless it has one
 */
public record ExampleData(
        Fields features,
        double importance,
        double mean,
        double baseline,
        @Nullable Fields expert,
        boolean hasTime,

        long time,
        int offsetSeconds) {}
