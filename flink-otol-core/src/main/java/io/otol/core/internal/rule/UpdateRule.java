package io.otol.core.internal.rule;

import io.otol.core.internal.codec.StateWriter;
import java.util.Map;

/** One key's weights and the way they change. It sees standardised features and labels. */
public interface UpdateRule {
    /** A rule for more features, leaving this one as it is. */
    UpdateRule widened(int features, long stream);

    /** The score. It changes nothing but the round's scratch. */
    double predict(Round round);

    /**
     * Learns the round that {@link #predict} has just scored.
     *
     * @return false, with nothing changed, if the update would diverge
     */
    boolean learn(Round round, double score);

    /** A copy of the linear weights, or of a network's. Empty if there are none to show. */
    double[] weights();

    void write(StateWriter out);

    /** What {@link #learn} will want to know of the last prediction if its label comes late. */
    default double[] memo(Round round) {
        return new double[0];
    }

    /** The weights of earlier labels in the score, by how many events back they lie. */
    default Map<Integer, Double> lagWeights() {
        return Map.of();
    }

    default ExpertPath path() {
        return new ExpertPath();
    }
}
