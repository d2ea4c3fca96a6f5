package io.otol.core.internal.stage;

import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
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
}
