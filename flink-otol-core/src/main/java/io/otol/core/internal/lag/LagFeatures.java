package io.otol.core.internal.lag;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.preprocessing.FeatureEffects;
import io.otol.core.internal.season.SeasonalAdjustment;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Fields;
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

/** Puts the key's earlier labels in front of the features. A late label is learned with those that its prediction saw. */
public final class LagFeatures extends Wrapper {
    private static final int LAGS = LabelHistory.INPUTS;

    private final Loss loss;
    private final LabelHistory labels;

    /**
     * @param clocked whether {@link SeasonalAdjustment} above follow the periods that suit the key's step
     */
    public record Of(Loss loss, boolean clocked, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new LagFeatures(this);
        }

        @Override
        public Memo newMemo() {
            return new LagMemo(this);
        }
    }

    private static final class LagMemo extends Memo implements Findings.Lags {
        private final Input inner = new Input();
        private final Label label = new Label();
        private final Buffer inputs = new Buffer();
        private Findings.@Nullable Seasonal seasons;

        LagMemo(Design design) {
            super(design);
        }

        @Override
        public void fadeTowards(Findings.Seasonal above) {
            seasons = above;
        }

        /** After an unusually long gap the earlier labels say little, so they fade towards what the seasons expect. */
        void standardise(double[] lags, Input event) {
            double freshness = seasons == null ? 1 : seasons.freshness();
            double expected = seasons == null ? 0 : seasons.expectedScore();
            for (int i = 0; i < LAGS; i++) {
                double score =
                        Vectors.clamp((lags[i] - event.shift()) / event.scale(), -LabelHistory.CLIP, LabelHistory.CLIP);
                lags[i] = Double.isNaN(lags[i]) || !(event.scale() > 0)
                        ? 0
                        : freshness == 1 ? score : expected + freshness * (score - expected);
            }
        }

        @Override
        public double label(int position) {
            return inner.unscale(inputs.last()[position]);
        }

        @Override
        public Notes notes() {
            return notesWith(Arrays.copyOf(inputs.last(), LAGS));
        }
    }

    private LagFeatures(Of design) {
        super(design.base.create());
        loss = design.loss;
        labels = new LabelHistory(design.clocked);
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        LagMemo memo = (LagMemo) blank;
        double[] features = input.features();
        double[] inputs = memo.inputs.ofLength(LAGS + features.length);
        System.arraycopy(features, 0, inputs, LAGS, features.length);
        if (earlier.own().length == LAGS) {
            System.arraycopy(earlier.own(), 0, inputs, 0, LAGS);
        } else {
            labels.writeLabels(inputs);
            memo.standardise(inputs, input);
        }
        Input inner = memo.inner.fillFrom(input, inputs, LAGS);
        return memo.of(input, base.predict(inner, earlier.base(0), memo.base(0)).score());
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        if (!base.learn(memo.base(0), withLaggedExpert(label, (LagMemo) memo))) {
            return false;
        }
        labels.add(asScore(label, memo.input()), memo.input());
        return true;
    }

    /** A given expert knows only the features, so it gives earlier labels no weight. */
    private static Label withLaggedExpert(Label label, LagMemo memo) {
        Fields expert = label.expert();
        if (expert == null) {
            return label;
        }
        double[] weights = new double[LAGS + expert.values().length];
        System.arraycopy(expert.values(), 0, weights, LAGS, expert.values().length);
        return memo.label.fillFrom(label, label.value(), label.scoreLimit(), Fields.of(weights));
    }

    /** The label where the scores live. An outlier is kept as the base saw it. */
    private double asScore(Label label, Input input) {
        if (loss.task() == Task.CLASSIFICATION || loss.dependsOnResidualOnly()) {
            return input.scale() > 0 ? input.unscale(label.value()) : label.unscaled();
        }
        // A count of 0 has no logarithm.
        double best = loss.bestScore(label.value());
        return Double.isFinite(best) ? best : Math.signum(best);
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        labels.transfer(state);
    }

    @Override
    public Stage widened(Shape shape) {
        return super.widened(shape.withLags(LAGS));
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation model = base.explain(shape.withLags(LAGS));
        double[] weights = model.weights;
        for (int input = 0; input < LAGS; input++) {
            if (labels.lag(input) > 0) {
                model.byLag.merge(labels.lag(input), weights.length == 0 ? 0 : weights[input], Double::sum);
            }
        }
        model.with(
                weights.length == 0 ? model.held : withoutLags(model.held),
                model.intercept,
                withoutLags(weights),
                withoutLags(model.effects));
        return model.plusDriver(Explanation.EARLIER_LABELS, FeatureEffects.ofLags(model.byLag));
    }

    private static double[] withoutLags(double[] values) {
        return Arrays.copyOfRange(values, Math.min(LAGS, values.length), values.length);
    }
}
