package io.otol.core.internal.quantile;

import io.otol.core.internal.codec.StateStream;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** A prediction with its interval and its quantiles, by the levels' spelling. */
public record Range(double prediction, double lower, double upper, Map<String, Double> quantiles) {
    /** The interval holds the prediction, which the mean of a rare sale would otherwise lie above. */
    public static Range of(double prediction, Distribution distribution, double coverage, Map<String, Double> levels) {
        Map<String, Double> quantiles = new LinkedHashMap<>();
        levels.forEach((name, level) -> quantiles.put(name, distribution.quantile(level)));

        return new Range(
                prediction,
                Math.min(prediction, distribution.quantile(asWritten((1 - coverage) / 2))),
                Math.max(prediction, distribution.quantile(asWritten((1 + coverage) / 2))),
                Collections.unmodifiableMap(quantiles));
    }

    /** Returns the stored one. */
    public Range transfer(StateStream state) {
        Map<String, Double> stored = new LinkedHashMap<>(quantiles);
        state.each(stored, "", state::text, () -> 0.0, state::number);
        return new Range(state.number(prediction), state.number(lower), state.number(upper), stored);
    }

    /** (1 − 0.8) / 2 is not quite the 0.1 that a user writes as a level. */
    private static double asWritten(double level) {
        return Math.rint(level * 1e12) / 1e12;
    }
}
