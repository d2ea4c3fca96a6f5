package io.otol.core.internal.sparse;

import io.otol.core.internal.math.Vectors;

/** What one label does to each filter's beliefs. It is scratch space, and belongs in a memo. */
final class Steps {
    /** However much is known of a weight, this share of its prior variance is left. */
    private static final double LEAST = 1e-6;

    private final double[] pulls;
    private final double[] narrowings;
    private final double[] drifts;

    Steps(int filters) {
        pulls = new double[filters];
        narrowings = new double[filters];
        drifts = new double[filters];
    }

    /**
     * @param pull a mean moves by this times its variance and its input
     * @param narrowing a variance loses this times the square of that product
     * @param drift and regains this share of its prior
     */
    void set(int filter, double pull, double narrowing, double drift) {
        pulls[filter] = pull;
        narrowings[filter] = narrowing;
        drifts[filter] = drift;
    }

    /** @param gain the weight's variance times its input */
    double move(int filter, double gain) {
        return pulls[filter] * gain;
    }

    double narrowed(int filter, double variance, double input, double prior) {
        double gain = variance * input;
        return Vectors.clamp(
                variance - narrowings[filter] * gain * gain + drifts[filter] * prior, LEAST * prior, prior);
    }
}
