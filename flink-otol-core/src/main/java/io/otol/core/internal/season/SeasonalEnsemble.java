package io.otol.core.internal.season;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** Combines three forecasts: the blend of the seasonal ones, that blend refined, and that plus the base's correction. */
final class SeasonalEnsemble {
    static final int RIVALS = 3;

    private static final int PLAIN = 0;
    private static final int REFINED = 1;
    private static final int CORRECTED = 2;
    private static final double LEAN_STEP = 0.1;

    private final EnsembleWeights mixer;

    /** The seasons learn the mean. This leads from there to what the loss wants, such as a quantile. */
    private double lean;

    SeasonalEnsemble() {
        this(new EnsembleWeights(RIVALS), 0);
    }

    private SeasonalEnsemble(EnsembleWeights mixer, double lean) {
        this.mixer = mixer;
        this.lean = lean;
    }

    /**
     * The score. It leaves the rivals' scores for {@link #learn}.
     *
     * @param trust the share of the correction that holds at this distance
     */
    double decide(double plain, double refined, double correction, double trust, double widening, double[] rivals) {
        rivals[PLAIN] = plain + widening * lean;
        rivals[REFINED] = refined + widening * lean;
        rivals[CORRECTED] = refined + trust * correction + (1 - trust) * widening * lean;
        return mixer.mix(rivals);
    }

    void learn(double[] rivals, Memo memo, Loss loss, Label label, double usualError) {
        mixer.learn(rivals, memo.score(), loss, label, memo.input().round());
        if (loss != Losses.squared()) {
            lean -= LEAN_STEP * usualError * Vectors.clamp(loss.slope(rivals[REFINED], label.value()), -1, 1);
        }
    }

    double shareOfBase() {
        return mixer.share(CORRECTED);
    }

    void write(StateWriter out) {
        mixer.write(out);
        out.number(lean);
    }

    static SeasonalEnsemble read(StateReader in) {
        return new SeasonalEnsemble(EnsembleWeights.read(in), in.number());
    }
}
