package io.otol.core.internal.tree;

import io.otol.core.internal.clock.Cadence;
import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.math.Vectors;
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
import io.otol.core.part.Task;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Corrects its base's score with boosted trees, as far as ML-Poly finds that they help. Their columns are that score, the
 * lags, the clock, the seasonal forecasts, the features and their recent changes. The features are as the user gave them,
 * outliers too: those do not shift as the scaling does, and a split does not mind how far out a value lies.
 */
public final class BoostedTrees extends Wrapper {
    private static final int PLAIN = 0;
    private static final int CORRECTED = 1;

    /** Below this share of the mix, new trees are grown more seldom. */
    private static final double USEFUL = 0.1;

    // Where each kind of column starts. The score is the first.
    private static final int LAGS = 1;
    private static final int CLOCK = LAGS + Findings.Lags.COUNT;
    private static final int FORECASTS = CLOCK + 3;

    private final Of design;
    private final Booster booster;
    private final DifferenceFeatures changes = new DifferenceFeatures();
    private final EnsembleWeights mix = new EnsembleWeights(2);

    private double scale;

    /**
     * @param forecasts how many columns are kept for seasonal forecasts
     */
    public record Of(Loss loss, BoostingParameters constants, int forecasts, Design base) implements Design.Around {

        private int firstChange() {
            return FORECASTS + forecasts;
        }

        private int firstFeature() {
            return firstChange() + DifferenceFeatures.SIZE;
        }

        @Override
        public Stage create() {
            return new BoostedTrees(this);
        }

        @Override
        public Memo newMemo() {
            return new Corrected(this);
        }
    }

    private static final class Corrected extends Memo {
        private final Row row = new Row();
        private final TreeGrower grower;
        private final Findings.@Nullable Lags lags;
        private final Findings.@Nullable Seasonal seasons;

        /** The score without and with the trees, when the event was first predicted. */
        private final double[] scoresAtPrediction = new double[2];

        private final double[] changes = new double[DifferenceFeatures.SIZE];

        /** In the label's own units. */
        private double correction;

        Corrected(Of design) {
            super(design);
            grower = new TreeGrower(design.constants);
            lags = find(Findings.Lags.class);
            seasons = find(Findings.Seasonal.class);
        }

        @Override
        public Notes notes() {
            int known = changes.length;
            while (known > 0 && Double.isNaN(changes[known - 1])) {
                known--;
            }
            double[] own = Arrays.copyOf(scoresAtPrediction, scoresAtPrediction.length + known);
            System.arraycopy(changes, 0, own, scoresAtPrediction.length, known);
            return notesWith(own);
        }
    }

    private BoostedTrees(Of design) {
        super(design.base.create());
        this.design = design;
        booster = new Booster(design.constants, design.loss);
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Corrected memo = (Corrected) blank;
        double below = base.predict(input, earlier.base(0), memo.base(0)).score();
        fill(memo, input, input.unscale(below));
        double[] noted = earlier.own();
        boolean late = noted.length >= memo.scoresAtPrediction.length;
        changes.measure(memo.row, design.firstFeature(), memo.changes);
        for (int i = 0, at = memo.scoresAtPrediction.length; i < DifferenceFeatures.SIZE; i++, at++) {
            memo.row.number(
                    design.firstChange() + i, !late ? memo.changes[i] : at < noted.length ? noted[at] : Double.NaN);
        }
        memo.correction = booster.correction(memo.row);
        if (late) {
            System.arraycopy(noted, 0, memo.scoresAtPrediction, 0, memo.scoresAtPrediction.length);
        } else {
            memo.scoresAtPrediction[PLAIN] = below;
            memo.scoresAtPrediction[CORRECTED] = input.scale() > 0 ? below + memo.correction / input.scale() : below;
        }
        return memo.of(input, mix.mix(memo.scoresAtPrediction));
    }

    private void fill(Corrected memo, Input input, double score) {
        Row row = memo.row;
        row.clear();
        row.number(0, score);
        double origin = design.loss.task() == Task.CLASSIFICATION ? 0 : score;
        for (int lag = 0; memo.lags != null && lag < Findings.Lags.COUNT; lag++) {
            row.number(LAGS + lag, memo.lags.label(lag) - origin);
        }
        Moment moment = input.moment();
        if (memo.seasons != null && moment != null) {
            row.number(CLOCK, (double) Math.floorMod(moment.local(), Cadence.DAY));
            row.category(CLOCK + 1, 1 + (int) (Cadence.sinceMonday(moment.local()) / Cadence.DAY));
            row.number(CLOCK + 2, Cadence.date(moment.local()).getDayOfYear());
            for (int i = Math.min(design.forecasts, memo.seasons.forecastCount()) - 1; i >= 0; i--) {
                row.number(
                        FORECASTS + i,
                        memo.seasons.forecast(i)
                                - (design.loss.task() == Task.CLASSIFICATION ? 0 : design.loss.toPrediction(score)));
            }
        }
        double[] values = input.encoded();
        FeatureIndex index = input.index();
        for (int slot = 0; slot < values.length; slot++) {
            int column = design.firstFeature() + (index == null ? slot : index.columnOf(slot));
            int code = index == null ? 0 : index.codeOf(slot);
            if (code == 0) {
                row.number(column, values[slot]);
            } else if (code == 1 || values[slot] > 0.5) {
                // A field's first slot comes before its others, and stands in if none of them is set.
                row.category(column, values[slot] > 0.5 ? code : 0);
            }
        }
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        Corrected corrected = (Corrected) memo;
        Input input = memo.input();
        mix.learnInOwnUnits(corrected.scoresAtPrediction, memo.score(), design.loss, input, label);
        scale = input.scale();
        if (scale > 0 && label.importance() > 0) {
            booster.add(
                    corrected.row,
                    input.unscale(memo.base(0).score()),
                    corrected.correction,
                    input.unscale(label.value()),
                    label.importance());
            changes.add(corrected.row, design.firstFeature());
            booster.work(corrected.grower, input.randomSeed(), mix.share(CORRECTED) > USEFUL);
        }
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        booster.transfer(state);
        changes.transfer(state);
        mix.transfer(state);
        scale = state.number(scale);
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        double[] effects = booster.effects();
        if (scale == 0) {
            return below;
        }
        Vectors.scale(mix.share(CORRECTED) / scale, effects);

        below.leavingOut("trees", Arrays.stream(effects).anyMatch(effect -> effect > 0));
        below.plusDriver(Explanation.TREES, effects[0]);
        below.plusDriver(
                Explanation.EARLIER_LABELS, Arrays.stream(effects, LAGS, CLOCK).sum());
        below.plusDriver(
                Explanation.SEASONS,
                Arrays.stream(effects, CLOCK, design.firstChange()).sum());
        for (int i = 0; i < DifferenceFeatures.SIZE; i++) {
            effects[design.firstFeature() + i / 2] += effects[design.firstChange() + i];
        }
        return below.withColumns(Arrays.copyOfRange(effects, design.firstFeature(), effects.length));
    }
}
