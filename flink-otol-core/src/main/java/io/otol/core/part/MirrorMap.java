package io.otol.core.part;

import java.io.Serializable;

/** The regulariser R of mirror descent. */
public interface MirrorMap extends Serializable {
    /** Writes the point of the domain that minimises step·⟨gradient, w⟩ + B_R(w, weights). */
    void step(double[] weights, double[] gradient, double step, Domain domain, double[] next);

    /** max R − min R over the domain, for the regret bound. */
    double range(Domain domain, int dimension);

    /** ‖∇R(weights)‖, for the regret bound. */
    double gradientNorm(double[] weights);

    /** R = ‖w‖²/2: projected gradient descent. */
    static MirrorMap euclidean() {
        return StandardMirror.EUCLIDEAN;
    }

    /** R = Σ w log w on the simplex: multiplicative weights. */
    static MirrorMap entropic() {
        return StandardMirror.ENTROPIC;
    }

    /** Reads {@code euclidean} or {@code entropic}. */
    static MirrorMap parse(String text) {
        return switch (Parsing.form(text)) {
            case "euclidean" -> euclidean();
            case "entropic" -> entropic();
            default -> throw Parsing.unknown(text, "euclidean, entropic");
        };
    }
}
