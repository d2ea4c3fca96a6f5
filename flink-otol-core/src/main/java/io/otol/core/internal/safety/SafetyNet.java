package io.otol.core.internal.safety;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Evidence;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.outlier.OutlierFilter;
import io.otol.core.internal.regret.RegretMeter;
import io.otol.core.internal.score.NaiveForecaster;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.Loss;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a model from being much worse than the simple rivals that it is compared with. It predicts a {@link ForecastCombination} of
 * its base, the {@link RegretMeter}'s shadows and the naive rules, each kept within the {@link LabelRange}. It belongs
 * below the {@link OutlierFilter}, so that an outlier stretches neither that range nor the last label and the mean.
 * The seasonal rules repeat labels as they came, and only the range bounds them. Its base learns as if it were not there.
 */
public final class SafetyNet extends Wrapper {
    /** The forecasters' positions. The model is first, and the labels of a day, a week and a year ago are last. */
    private static final int FIRST_SHADOW = 1;

    private static final int LAST_LABEL = 3;
    private static final int CONSTANT = 4;
    private static final int FIRST_SEASONAL = 5;

    /** By position. With a handful of labels, the simple rivals are the better bets, and a season has not come round. */
    private static final double[] PRIORS = {1, 8, 0.5, 2.5, 4.5, 0.01, 0.01, 0.01};

    /** While the model alone has a share, the rivals are scored on one in so many events. A power of two. */
    private static final int STRIDE = 4;

    private final Of design;
    private final Loss loss;
    private LabelRange range = new LabelRange();

    /** Null for a bare learner. */
    private @Nullable Baselines baselines;

    /**
     * @param combines false for a bare learner, which has no shadows and is only kept within the range
     */
    public record Of(Config config, boolean combines, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new SafetyNet(this);
        }

        private @Nullable Baselines newBaselines() {
            return combines ? new Baselines(config.loss()) : null;
        }

        @Override
        public Memo newMemo() {
            return new SafetyMemo(this);
        }
    }

    private static final class Baselines {
        final NaiveForecaster constant;
        final ForecastCombination combination = new ForecastCombination(PRIORS);
        double lastLabel = Double.NaN;

        Baselines(Loss loss) {
            constant = new NaiveForecaster(loss);
        }

        void transfer(StateStream state) {
            constant.transfer(state);
            combination.transfer(state);
            lastLabel = state.number(lastLabel);
        }
    }

    private static final class SafetyMemo extends Memo {
        private final double[] scores = new double[PRIORS.length];
        private final double[] losses = new double[PRIORS.length];
        private final Findings.Regret regret = regret();

        private final Findings.@Nullable Seasonal seasons = find(Findings.Seasonal.class);

        private boolean hasBaselines;

        /** Whether the scores are those that were noted for a late label. */
        private boolean recalled;

        SafetyMemo(Design design) {
            super(design);
        }

        @Override
        public Notes notes() {
            return hasBaselines ? notesWith(scores.clone()) : super.notes();
        }
    }

    private SafetyNet(Of design) {
        super(design.base.create());
        this.design = design;
        loss = design.config.loss();
        baselines = design.newBaselines();
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        SafetyMemo memo = (SafetyMemo) blank;
        double score = range.clip(
                loss, base.predict(input, earlier.base(0), memo.base(0)).score());
        memo.hasBaselines = baselines != null
                && !Double.isNaN(baselines.lastLabel)
                && (!baselines.combination.isSettled() || (Hashing.mix(input.round()) & (STRIDE - 1)) == 0);
        if (baselines != null && memo.hasBaselines) {
            gather(baselines, memo, score, input);
            score = combine(baselines.combination, memo);
        }
        memo.recalled = earlier.own().length == memo.scores.length;
        if (memo.recalled) {
            System.arraycopy(earlier.own(), 0, memo.scores, 0, memo.scores.length);
        }
        return memo.of(input, score);
    }

    private void gather(Baselines baselines, SafetyMemo memo, double score, Input input) {
        double[] scores = memo.scores;
        scores[ForecastCombination.MODEL] = score;
        for (int shadow = 0; FIRST_SHADOW + shadow < LAST_LABEL; shadow++) {
            scores[FIRST_SHADOW + shadow] =
                    shadow < memo.regret.shadows() ? range.clip(loss, memo.regret.shadowScore(shadow)) : score;
        }
        scores[LAST_LABEL] = NaiveForecaster.repeating(loss, baselines.lastLabel);
        scores[CONSTANT] = range.clip(loss, baselines.constant.constant());
        double[] seasonal = input.seasonalLabels();
        for (int period = 0; FIRST_SEASONAL + period < scores.length; period++) {
            boolean known = period < seasonal.length && !Double.isNaN(seasonal[period]);
            scores[FIRST_SEASONAL + period] =
                    known ? range.clip(loss, NaiveForecaster.repeating(loss, seasonal[period])) : scores[LAST_LABEL];
        }
    }

    /** The mean of the predictions, or of the margins. Rivals earned their shares at the usual distance, and fade beyond it. */
    private double combine(ForecastCombination combination, SafetyMemo memo) {
        double[] scores = memo.scores;
        if (combination.share(ForecastCombination.MODEL) == 1) {
            return scores[ForecastCombination.MODEL];
        }
        double own = loss.toPrediction(scores[ForecastCombination.MODEL]);
        double pull = 0;
        for (int forecaster = FIRST_SHADOW; forecaster < scores.length; forecaster++) {
            double share = combination.share(forecaster);
            pull += share == 0 ? 0 : share * (loss.toPrediction(scores[forecaster]) - own);
        }
        return loss.toScore(own + (memo.seasons == null ? 1 : memo.seasons.freshness()) * pull);
    }

    @Override
    public boolean learn(Memo predicted, Label label) {
        if (!base.learn(predicted.base(0), label)) {
            return false;
        }
        SafetyMemo memo = (SafetyMemo) predicted;
        boolean scored = memo.recalled || (memo.hasBaselines && !label.isLate());
        Input scaled = memo.regret.input();
        if (design.config.scalesTarget()
                && scaled.scale() > 0
                && OutlierFilter.isOutlierInHindsight(range.farthestFrom(scaled.shift()), scaled)) {
            // The rules and their losses rest on a label that the base has written off, such as a wild first one.
            range = new LabelRange();
            baselines = design.newBaselines();
            scored = false;
        }
        range.add(label.value());
        if (baselines == null) {
            return true;
        }
        if (scored) {
            for (int forecaster = 0; forecaster < memo.losses.length; forecaster++) {
                memo.losses[forecaster] = label.importance() * loss.value(memo.scores[forecaster], label.value());
            }
            baselines.combination.add(memo.losses, design.config.classifies() ? Evidence.of(memo.scores[CONSTANT]) : 1);
        }
        baselines.constant.add(label.value(), label.importance(), NaiveForecaster.NO_TIME);
        baselines.lastLabel = label.value();
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        range.transfer(state);
        if (baselines != null) {
            baselines.transfer(state);
        }
    }

    /** A seasonal rule counts as the constant, since weights show the seasons at the labels' mean. */
    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        if (baselines == null
                || Double.isNaN(baselines.lastLabel)
                || baselines.combination.share(ForecastCombination.MODEL) == 1
                || below.weights.length == 0) {
            return below;
        }
        ForecastCombination shares = baselines.combination;
        List<Explanation> shadows = below.shadows;
        double ofConstant = IntStream.range(CONSTANT, PRIORS.length)
                .mapToDouble(shares::share)
                .sum();
        double ofRetired = IntStream.range(FIRST_SHADOW + shadows.size(), LAST_LABEL)
                .mapToDouble(shares::share)
                .sum();
        below.times(shares.share(ForecastCombination.MODEL) + ofRetired, ofConstant * baselines.constant.constant());
        for (int shadow = 0; shadow < shadows.size(); shadow++) {
            below.plus(shadows.get(shadow).times(shares.share(FIRST_SHADOW + shadow), 0));
        }
        double perLabel = design.config.classifies() ? NaiveForecaster.repeating(loss, 1) : 1;
        below.byLag.merge(1, shares.share(LAST_LABEL) * perLabel, Double::sum);
        return below;
    }
}
