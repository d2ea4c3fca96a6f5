package io.otol.core;

import java.util.Collections;
import java.util.Map;

/**
 * A linear model in the user's units: the score is the intercept, plus each weight times its feature, plus each lag
 * weight times an earlier label. A network and a custom learner have none.
 */
public final class Weights {
    private final double intercept;
    private final Map<String, Double> byName;
    private final Map<String, Double> effects;
    private final Map<Integer, Double> byLag;

    Weights(double intercept, Map<String, Double> byName, Map<String, Double> effects, Map<Integer, Double> byLag) {
        this.intercept = intercept;
        this.byName = Collections.unmodifiableMap(byName);
        this.effects = Collections.unmodifiableMap(effects);
        this.byLag = Collections.unmodifiableMap(byLag);
    }

    /** The score when every feature and earlier label is 0. */
    public double intercept() {
        return intercept;
    }

    /** A category is named {@code field=value}, and an array's entry {@code x[0]}. */
    public Map<String, Double> byName() {
        return byName;
    }

    /** How far the score moves with one standard deviation of each feature. Compare features by these. */
    public Map<String, Double> effects() {
        return effects;
    }

    /** For {@code auto}: the weight of the label so many events back. */
    public Map<Integer, Double> byLag() {
        return byLag;
    }
}
