package io.otol.core.internal.quantile;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** A prediction with its interval and its quantiles, by the levels' spelling. */
public record Range(double prediction, double lower, double upper, Map<String, Double> quantiles) {
    /** The interval holds the prediction, which the mean of a rare sale would otherwise lie above. */
    public static Range of(double prediction, Distribution distribution, double coverage, Map<String, Double> levels) {
        Map<String, Double> quantiles = new LinkedHashMap<>();
        levels.forEach((name, level) -> quantiles.put(name, distribution.quantile(level)));
        double tail = (1 - coverage) / 2;
        return new Range(
                prediction,
                Math.min(prediction, distribution.quantile(tail)),
                Math.max(prediction, distribution.quantile(1 - tail)),
                Collections.unmodifiableMap(quantiles));
    }
}
