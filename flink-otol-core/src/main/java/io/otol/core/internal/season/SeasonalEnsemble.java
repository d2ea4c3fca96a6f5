package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** Combines three forecasts: the blend of the seasonal ones, that blend refined, and that plus the base's correction. */
final class SeasonalEnsemble {
    static final int FORECASTS = 3;

    private static final int PLAIN = 0;
    private static final int REFINED = 1;
    private static final int CORRECTED = 2;
    /** In usual errors for each label: a quantile is reached within tens of events. */
    private static final double SHIFT_STEP = 0.1;

    private final EnsembleWeights weights = new EnsembleWeights(FORECASTS);

    /** The seasons learn the mean. This leads from there to what the loss wants, such as a quantile. */
    private double shift;

    /**
     * The score. It leaves the three forecasts' scores for {@link #learn}.
     *
     * @param trust the share of the correction that holds at this distance
     */
    double decide(double plain, double refined, double correction, double trust, double widening, double[] forecasts) {
        forecasts[PLAIN] = plain + widening * shift;
        forecasts[REFINED] = refined + widening * shift;
        forecasts[CORRECTED] = refined + trust * correction + (1 - trust) * widening * shift;
        return weights.mix(forecasts);
    }

    void learn(double[] forecasts, Memo memo, Loss loss, Label label, double usualError) {
        weights.learn(forecasts, memo.score(), loss, label, memo.input().round());
        if (loss != Losses.squared()) {
            shift -= SHIFT_STEP * usualError * Vectors.clamp(loss.slope(forecasts[REFINED], label.value()), -1, 1);
        }
    }

    double shareOfBase() {
        return weights.share(CORRECTED);
    }

    void transfer(StateStream state) {
        weights.transfer(state);
        shift = state.number(shift);
    }
}
