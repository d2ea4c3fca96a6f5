package io.otol.core.internal.stage;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What an {@link Explanation} has beside one weight for each input, in the units of its score.
 *
 * @param weights the sparse weights, by name
 * @param effects how far the usual value of each of those names moves the score
 * @param drivers about how far each thing moves the score, as a standard deviation
 * @param byColumn the same for the trees' use of each column of the features, until their names are known
 * @param frequencies how often each feature that is an indicator is 1; empty if that is not known
 * @param byClass for a model of many classes, which has nothing else: the margin of each against the others
 * @param shadows the scores of the learners that run beside the model, until they are mixed into it
 */
public record Extras(
        Map<String, Double> weights,
        Map<String, Double> effects,
        Map<String, Double> drivers,
        double[] byColumn,
        double[] frequencies,
        Map<String, Explanation> byClass,
        List<Explanation> shadows) {
    public static final Extras NONE =
            new Extras(Map.of(), Map.of(), Map.of(), new double[0], new double[0], Map.of(), List.of());

    public static final String EARLIER_LABELS = "(earlier labels)";

    public static final String SEASONS = "(seasons)";

    /** The driver that stands for what trees make of the linear score itself. */
    public static final String TREES = "(trees)";

    public static Extras ofClasses(Map<String, Explanation> byClass) {
        return new Extras(Map.of(), Map.of(), Map.of(), NONE.byColumn, NONE.frequencies, byClass, List.of());
    }

    public Extras times(double factor) {
        return new Extras(
                times(weights, factor),
                times(effects, factor),
                times(drivers, Math.abs(factor)),
                Arrays.stream(byColumn).map(effect -> effect * Math.abs(factor)).toArray(),
                frequencies,
                byClass,
                shadows);
    }

    static <K> Map<K, Double> times(Map<K, Double> values, double factor) {
        Map<K, Double> scaled = new LinkedHashMap<>(values);
        scaled.replaceAll((name, value) -> factor * value);
        return scaled;
    }

    public Extras plusDrivers(Map<String, Double> more) {
        Map<String, Double> all = new HashMap<>(drivers);
        more.forEach((name, effect) -> all.merge(name, effect, Double::sum));
        return new Extras(weights, effects, all, byColumn, frequencies, byClass, shadows);
    }

    public Extras withSparse(Map<String, Double> sparseWeights, Map<String, Double> sparseEffects) {
        return new Extras(sparseWeights, sparseEffects, drivers, byColumn, frequencies, byClass, shadows);
    }

    public Extras withColumns(double[] treeEffects) {
        return new Extras(weights, effects, drivers, treeEffects, frequencies, byClass, shadows);
    }

    public Extras withShadows(List<Explanation> others) {
        return new Extras(weights, effects, drivers, byColumn, frequencies, byClass, others);
    }

    public Extras withFrequencies(double[] known) {
        return new Extras(weights, effects, drivers, byColumn, known, byClass, shadows);
    }
}
