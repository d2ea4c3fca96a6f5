package io.otol.core;

import io.otol.core.internal.stage.Drivers;
import io.otol.core.internal.stage.Explanation;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * A linear model in the user's units: the score is the intercept, plus each weight times its feature, plus each lag
 * weight times an earlier label. {@link #leftOut} names what else moves it. A network and a custom learner have none.
 */
public final class Weights {
    private final double intercept;
    private final Map<String, Double> byName = new LinkedHashMap<>();
    private final Map<String, Double> effects = new LinkedHashMap<>();
    private final Map<String, Double> importance;
    private final Map<Integer, Double> byLag;
    private final Set<String> leftOut = new TreeSet<>();

    Weights(Explanation model) {
        intercept = model.intercept;
        byLag = Collections.unmodifiableMap(model.byLag);
        Map<String, Double> drivers = new HashMap<>();
        add("", model, drivers);
        model.byClass.forEach((name, margin) -> {
            byName.put(name + ": (intercept)", margin.intercept);
            add(name + ": ", margin, drivers);
        });
        importance = Collections.unmodifiableMap(Drivers.ranked(drivers));
    }

    private void add(String prefix, Explanation model, Map<String, Double> drivers) {
        for (int feature = 0; feature < model.weights.length; feature++) {
            String name = prefix + model.names.get(feature);
            byName.merge(name, model.weights[feature], Double::sum);
            effects.merge(name, model.effects[feature], Double::sum);
        }
        leftOut.addAll(model.leftOut);
        model.sparseWeights.forEach((name, weight) -> byName.merge(prefix + name, weight, Double::sum));
        model.sparseEffects.forEach((name, effect) -> effects.merge(prefix + name, effect, Double::sum));
        model.drivers.forEach((name, size) -> drivers.merge(name, size, Double::sum));
    }

    /** The score when every feature and earlier label is 0. */
    public double intercept() {
        return intercept;
    }

    /**
     * A category, a word or a tag is named {@code field=value}, and an array's entry {@code x[0]}. Of sparse weights it has
     * the strongest 1,000. Under {@code auto}, each of a bag's n items has the value n^−¼. For multiclass each name
     * starts with a class, as in {@code high: load}, and is a weight in that class's margin against the others.
     */
    public Map<String, Double> byName() {
        return Collections.unmodifiableMap(byName);
    }

    /** How far the score moves with one standard deviation of each feature. Compare features by these. */
    public Map<String, Double> effects() {
        return Collections.unmodifiableMap(effects);
    }

    /** For {@code auto}: the weight of the label so many events back. */
    public Map<Integer, Double> byLag() {
        return byLag;
    }

    /**
     * What drives the prediction, the largest first: at most 100 shares that sum to 1, or none while nothing does. Each is
     * about how far that input moves the score, through its weights and through the trees. A field of categories is one
     * entry, and a word or tag is {@code field=word}. {@code (earlier labels)} and {@code (seasons)} stand for those, and
     * {@code (trees)} for what trees make of the linear score itself.
     */
    public Map<String, Double> importance() {
        return importance;
    }

    /**
     * What moves the score beside these weights; empty if they give it. It may have {@code trees}, {@code seasons}, {@code holidays}, {@code weak names} beyond
     * the strongest 1,000, {@code pairs} of categories, {@code streaks} of events that share an id, the {@code uncertainty} that draws a margin towards 0, and {@code paused classes}.
     */
    public List<String> leftOut() {
        return List.copyOf(leftOut);
    }
}
