package io.otol.core.internal.plan;

import io.otol.core.internal.quantile.Distribution;
import io.otol.core.internal.quantile.LabelBounds;
import io.otol.core.part.Holidays;
import java.util.Collections;
import java.util.LinkedHashMap;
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
    /** By the levels' spelling. */
    public Map<String, Double> quantilesOf(Distribution distribution) {
        if (levels.isEmpty()) {
            return Map.of();
        }
        Map<String, Double> quantiles = new LinkedHashMap<>();
        levels.forEach((name, level) -> quantiles.put(name, distribution.quantile(level)));
        return Collections.unmodifiableMap(quantiles);
    }
}
