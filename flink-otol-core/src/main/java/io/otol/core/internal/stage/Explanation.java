package io.otol.core.internal.stage;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * A stage's score as a linear function of its inputs, and what else moves it, in the units of that score. A member makes one, and each wrapper
 * puts it into its own terms. The arrays may be shared, so they are replaced and never changed.
 */
public final class Explanation {
    public static final String EARLIER_LABELS = "(earlier labels)";
    public static final String SEASONS = "(seasons)";

    /** The driver that stands for what trees make of the linear score itself. */
    public static final String TREES = "(trees)";

    /** The weights as the members hold them, without those of earlier labels; a network's too. */
    public double[] held = {};

    public double intercept;

    /** One for each input; empty if the stage is not linear or has learned nothing. */
    public double[] weights = {};

    /** How far one deviation of each input moves the score. */
    public double[] effects = {};

    /** The inputs' names; empty below the stage that knows them. */
    public List<String> names = List.of();

    /** The weights of earlier labels, by how many events back they lie. */
    public final Map<Integer, Double> byLag = new TreeMap<>();

    public final Map<String, Double> sparseWeights = new LinkedHashMap<>();

    /** How far the usual value of each of those names moves the score. */
    public final Map<String, Double> sparseEffects = new LinkedHashMap<>();

    /** About how far each thing moves the score, as a standard deviation. */
    public final Map<String, Double> drivers = new HashMap<>();

    /** The same for the trees' use of each column of the features, until their names are known. */
    public double[] byColumn = {};

    /** How often each feature that is an indicator is 1; empty if that is not known. */
    public double[] frequencies = {};

    /** For a model of many classes, which has nothing else: the margin of each against the others. */
    public final Map<String, Explanation> byClass = new LinkedHashMap<>();

    /** Those of the learners that run beside the model, until they are mixed into it. */
    public List<Explanation> shadows = List.of();

    /** What moves the score beside the weights, in the user's words. */
    public final Set<String> leftOut = new TreeSet<>();

    /** Like all that follow, it changes this explanation and returns it. */
    public Explanation with(double[] held, double intercept, double[] weights, double[] effects) {
        this.held = held;
        this.intercept = intercept;
        this.weights = weights;
        this.effects = effects;
        return this;
    }

    /** For a score that is its intercept plus the dot product of these weights and the inputs. */
    public Explanation linear(double[] given) {
        return with(given, intercept, given, given);
    }

    public Explanation leavingOut(String part, boolean isThere) {
        if (isThere) {
            leftOut.add(part);
        }
        return this;
    }

    public Explanation withNames(List<String> given) {
        names = given;
        return this;
    }

    public Explanation withColumns(double[] given) {
        byColumn = given;
        return this;
    }

    public Explanation withFrequencies(double[] given) {
        frequencies = given;
        return this;
    }

    public Explanation withShadows(List<Explanation> given) {
        shadows = given;
        return this;
    }

    /** For the score times a factor, plus a constant. */
    public Explanation times(double factor, double constant) {
        with(times(held, factor), factor * intercept + constant, times(weights, factor), times(effects, factor));
        byLag.replaceAll((lag, weight) -> factor * weight);
        return extrasTimes(factor);
    }

    /** Scales only the sparse weights and the drivers. */
    public Explanation extrasTimes(double factor) {
        sparseWeights.replaceAll((name, weight) -> factor * weight);
        sparseEffects.replaceAll((name, effect) -> factor * effect);
        drivers.replaceAll((name, size) -> Math.abs(factor) * size);
        byColumn = times(byColumn, Math.abs(factor));
        return this;
    }

    private static double[] times(double[] values, double factor) {
        return Arrays.stream(values).map(value -> factor * value).toArray();
    }

    /** For the sum of its score and that of a linear model on the same inputs. */
    public Explanation plus(Explanation other) {
        return with(held, intercept + other.intercept, sum(weights, other.weights), sum(effects, other.effects));
    }

    private static double[] sum(double[] own, double[] other) {
        return IntStream.range(0, own.length)
                .mapToDouble(i -> own[i] + other[i])
                .toArray();
    }

    public Explanation plusDriver(String name, double size) {
        drivers.merge(name, size, Double::sum);
        return this;
    }

    public double sumOfLags() {
        return byLag.values().stream().mapToDouble(weight -> weight).sum();
    }
}
