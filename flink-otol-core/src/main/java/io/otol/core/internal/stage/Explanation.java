package io.otol.core.internal.stage;

import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * A stage's score as a linear function of its inputs. Each wrapper puts its base's into its own terms.
 *
 * @param held the weights as the members hold them, without those of earlier labels; a network's too
 * @param weights one for each input; empty if the stage is not linear or has learned nothing
 * @param effects how far one deviation of each input moves the score
 * @param byLag the weights of earlier labels, by how many events back they lie
 * @param names the inputs' names; empty below the stage that knows them
 */
public record Explanation(
        double[] held,
        double intercept,
        double[] weights,
        double[] effects,
        Map<Integer, Double> byLag,
        List<String> names,
        Extras extras) {
    public static final Explanation NONE = opaque(new double[0]);

    /** For a score that is the dot product of these weights and the inputs. */
    public static Explanation linear(double[] weights) {
        return new Explanation(weights, 0, weights, weights, Map.of(), List.of(), Extras.NONE);
    }

    /** For weights that are not one for each input. */
    public static Explanation opaque(double[] held) {
        return new Explanation(held, 0, new double[0], new double[0], Map.of(), List.of(), Extras.NONE);
    }

    public Explanation with(Extras others) {
        return new Explanation(held, intercept, weights, effects, byLag, names, others);
    }

    /** Puts it, and its shadows, into other terms. */
    public Explanation converted(UnaryOperator<Explanation> conversion) {
        Explanation own = conversion.apply(this);
        return own.with(
                own.extras.withShadows(extras.shadows().stream().map(conversion).toList()));
    }

    /** For the score times a factor, plus a constant. */
    public Explanation times(double factor, double constant) {
        return new Explanation(
                times(held, factor),
                factor * intercept + constant,
                times(weights, factor),
                times(effects, factor),
                Extras.times(byLag, factor),
                names,
                extras.times(factor));
    }

    private static double[] times(double[] values, double factor) {
        return Arrays.stream(values).map(value -> factor * value).toArray();
    }

    /** For the sum of its score and that of a linear model on the same inputs. */
    public Explanation plus(Explanation other) {
        double[] summed = weights.clone();
        double[] moved = effects.clone();
        Vectors.add(1, other.weights, summed);
        Vectors.add(1, other.effects, moved);
        return new Explanation(held, intercept + other.intercept, summed, moved, byLag, names, extras);
    }

    /** For the score plus a weight on the label so many events back. */
    public Explanation plusLag(int lag, double weight) {
        Map<Integer, Double> lags = new TreeMap<>(byLag);
        lags.merge(lag, weight, Double::sum);
        return new Explanation(held, intercept, weights, effects, lags, names, extras);
    }

    /** For the score plus these weights on the same inputs. */
    public Explanation plus(double[] more) {
        double[] sum = weights.clone();
        Vectors.add(1, more, sum);
        return new Explanation(sum, intercept, sum, sum, byLag, names, extras);
    }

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
                    Arrays.stream(byColumn)
                            .map(effect -> effect * Math.abs(factor))
                            .toArray(),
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
}
