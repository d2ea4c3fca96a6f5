package io.otol.core.internal.config;

import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.part.Holidays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings that concern forecasts and their spread, resolved.
 *
 * @param steps how far ahead the model is to be ready to forecast; 0 if that was not said
 * @param levels of the quantiles, ascending, by their spelling
 */
public record Forecasting(
        int steps,
        Map<String, Double> levels,
        LabelBounds bounds,
        @Nullable Holidays holidays) {
    public static final int MOST_STEPS = 10_000;
}
