package io.otol.core.internal.paper;

import io.otol.core.part.MirrorMap;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/** The default entropic step. It is sized by the recent spread of the gradient, so the target's units don't matter. */
public record BlendStep(MirrorMap mirror) implements Step {
    /** Over the gradient's usual spread. One event then moves a weight by about a quarter of itself. */
    private static final double STEP = 0.25;
    /** Of that spread, in events; also how many usual ones a squared spread counts at most. */
    private static final double MEMORY = 100;

    /** Kept for every forecaster, so that one that turns good is noticed within tens of events. */
    private static final double SHARED_WEIGHT = 0.002;

    @Override
    public @Nullable Norm candidate(Iterates learner, RoundLoss round, double[] gradient, double[] next) {
        double spread = spread(gradient);
        double usual = squaredSpreadAfter(learner.squaredSpread, spread, round.round());
        double step = usual > 0 ? Math.min(STEP / Math.sqrt(usual), 1 / spread) : 0;
        mirror.step(learner.weights, gradient, step, round.domain(), next);
        for (int i = 0; i < next.length; i++) {
            next[i] += SHARED_WEIGHT * (1.0 / next.length - next[i]);
        }
        return null;
    }

    @Override
    public boolean staysInDomain() {
        return true;
    }

    static double spread(double[] gradient) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (double slope : gradient) {
            least = Math.min(least, slope);
            most = Math.max(most, slope);
        }
        return most - least;
    }

    static double squaredSpreadAfter(double usual, double spread, long round) {
        // One outlier must not freeze the weights.
        double counted = usual > 0 ? Math.min(spread * spread, MEMORY * usual) : spread * spread;
        return usual + (counted - usual) / Math.min((double) round, MEMORY);
    }
}
