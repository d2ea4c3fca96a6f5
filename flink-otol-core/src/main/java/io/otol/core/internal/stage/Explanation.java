package io.otol.core.internal.stage;

import java.util.List;
import java.util.Map;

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
        List<String> names) {
    /** For a stage with nothing to show. */
    public static final Explanation NONE = opaque(new double[0]);

    /** For a score that is the dot product of these weights and the inputs. */
    public static Explanation linear(double[] weights) {
        return new Explanation(weights, 0, weights, weights, Map.of(), List.of());
    }

    /** For weights that are not one for each input. */
    public static Explanation opaque(double[] held) {
        return new Explanation(held, 0, new double[0], new double[0], Map.of(), List.of());
    }
}
