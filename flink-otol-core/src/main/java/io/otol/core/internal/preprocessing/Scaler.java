package io.otol.core.internal.preprocessing;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.feature.Standardiser;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.outlier.OutlierFilter;
import io.otol.core.internal.recovery.Recoverable;
import io.otol.core.internal.recovery.Recovery;
import io.otol.core.internal.recovery.RecoveryMemo;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Fields;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.RefusedException;
import java.util.Arrays;

/** Standardises features and labels as the settings say, adds the intercept, and carries scores and weights back. */
public final class Scaler extends Wrapper implements Recoverable {
    /** A score of so many times the largest label has diverged: no honest error is that large. */
    private static final double DIVERGED = 1e8;
    /** In deviations. Below an outlier filter, far values are mostly real, so they are clipped only about where that filter would mask them. */
    private static final double FILTERED_CLIP = 20;

    /** A predicted count is at most so many times the largest label: the exponential turns a small slip into billions. */
    private static final double HIGHEST_RATE = 2;

    /** For so many events a large score says more of the statistics than of the label. */
    private static final int YOUNG = 30;

    private final Of design;
    private Standardiser features = new Standardiser(Standardiser.Tolerance.USUAL);
    private final Standardiser target;
    private double largestLabel;

    public record Of(Config config, Design base) implements Recoverable.Maker {
        /** Whether an {@link OutlierFilter} above has dealt with mistakes, so that what is far out is mostly real. */
        private boolean isFiltered() {
            return config.automatic();
        }

        @Override
        public Stage create() {
            return guarded(createBare());
        }

        /** With a {@link Recovery} around it, if it has statistics that could be spoilt. */
        public Stage guarded(Recoverable bare) {
            return config.scalesFeatures() ? Recovery.around(this, bare) : bare;
        }

        @Override
        public Recoverable createBare() {
            return new Scaler(this);
        }

        /** Where the first feature lies in the base's inputs. */
        private int offset() {
            return config.intercept() ? 1 : 0;
        }

        /** A loss that is not convex is meant for outliers, so they must not set its scale. */
        private Standardiser.Tolerance targetTolerance() {
            return config.loss().isConvex() ? Standardiser.Tolerance.USUAL : Standardiser.Tolerance.ROBUST;
        }

        @Override
        public RecoveryMemo newMemo() {
            return new ScalerMemo(this);
        }
    }

    private static final class ScalerMemo extends RecoveryMemo {
        private final Input inner = new Input();
        private final Label label = new Label();
        private final Buffer values = new Buffer();

        /** Whether no feature needed care. */
        private boolean allInRange;

        // The config's, at hand for every event.
        private final int offset;
        private final boolean scalesFeatures;
        private final boolean scalesTarget;
        private final boolean classifies;
        private final boolean convex;
        private final boolean capsRate;

        ScalerMemo(Of design) {
            super(design);
            offset = design.offset();
            scalesFeatures = design.config.scalesFeatures();
            scalesTarget = design.config.scalesTarget();
            classifies = design.config.classifies();
            convex = design.config.loss().isConvex();
            capsRate = design.config.hasPoissonLoss() && scalesFeatures && !design.config.followsTheory();
        }
    }

    private Scaler(Of design) {
        super(design.base.create());
        this.design = design;
        target = new Standardiser(design.targetTolerance()).widened(1, slot -> !design.config.scalesTarget());
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        ScalerMemo memo = (ScalerMemo) blank;
        double[] values = input.features();
        int offset = memo.offset;
        double[] scaled = memo.values.ofLength(values.length + offset);
        if (offset > 0) {
            scaled[0] = 1;
        }
        double squaredLength;
        if (memo.scalesFeatures) {
            squaredLength = offset + features.applyQuickly(values, offset, scaled);
        } else {
            squaredLength = Vectors.copyToEnd(values, scaled);
        }
        memo.allInRange = squaredLength <= Limits.VALUE;
        if (!memo.allInRange) {
            prepareWithCare(values, scaled, clip(input.round()));
            squaredLength = Vectors.dot(scaled, scaled);
        }
        Input inner = memo.inner.fillScaled(
                input, scaled, squaredLength, memo.scalesTarget ? target.mean(0) : 0, memo.scalesTarget ? scale() : 1);
        double score =
                inner.unscale(base.predict(inner, earlier.base(0), memo.base(0)).score());
        return memo.of(
                input, memo.capsRate ? Math.min(score, Math.log(HIGHEST_RATE * Math.max(1, largestLabel))) : score);
    }

    /** Young statistics make a value seem further out than it is. */
    private double clip(long round) {
        return design.isFiltered()
                ? Vectors.clamp(Math.sqrt((double) round) / 2, Standardiser.CLIP, FILTERED_CLIP)
                : Standardiser.CLIP;
    }

    private void prepareWithCare(double[] values, double[] scaled, double clip) {
        int offset = design.offset();
        double filler = design.config.problem().blendsForecasters() ? meanOfPresent(values) : 0;
        for (int i = 0; i < values.length; i++) {
            double value = values[i];
            if (Math.abs(value) > Limits.VALUE) {
                throw new RefusedException(Limits.describeUnusable("feature x[" + i + "]", value));
            }
            if (design.config.scalesFeatures()) {
                scaled[i + offset] = features.apply(i + offset, value, clip);
            } else {
                scaled[i + offset] = Double.isNaN(value) ? filler : value;
            }
        }
    }

    private static double meanOfPresent(double[] values) {
        return Arrays.stream(values)
                .filter(value -> !Double.isNaN(value))
                .average()
                .orElse(0);
    }

    private double scale() {
        double inverse = target.inverseDeviation(0);
        return inverse == 0 ? 0 : 1 / inverse;
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        ScalerMemo scaled = (ScalerMemo) memo;
        double value = scaled.scalesTarget ? standardised(label.value(), scaled) : label.value();
        double size = Math.abs(value);
        double limit =
                scaled.classifies ? Double.MAX_VALUE : DIVERGED * (1 + (size > largestLabel ? size : largestLabel));
        Fields given = label.expert();
        Fields expert = given == null || scale() == 0 ? null : Fields.of(fromUserUnits(given.values()));
        if (!base.learn(memo.base(0), scaled.label.fillFrom(label, value, limit, expert))) {
            return false;
        }
        if (scaled.scalesFeatures) {
            observeFeatures(scaled);
        }
        if (scaled.scalesTarget) {
            target.observe(0, label.value(), foreseen(memo));
        } else if (size > largestLabel) {
            largestLabel = size;
        }
        return true;
    }

    private double standardised(double label, ScalerMemo memo) {
        double distance = (label - target.mean(0)) * target.inverseDeviation(0);
        if (distance != 0 && Math.abs(distance) <= Standardiser.CLIP) {
            return distance;
        }
        return target.apply(0, label, memo.convex ? Math.max(target.reach(0), foreseen(memo)) : Limits.VALUE);
    }

    private void observeFeatures(ScalerMemo memo) {
        Input input = memo.input();
        if (!memo.allInRange) {
            features.observe(input.features(), memo.offset, design.isFiltered() ? clip(input.round()) : 0);
            return;
        }
        int stride = stride();
        // By hash, so that no period in the data falls in step with the sample.
        if ((Hashing.mix(input.round()) & (stride - 1)) == 0) {
            features.observeQuickly(input.features(), memo.offset, stride);
        }
    }

    /** The Kalman filters below an outlier filter gain from having the statistics smooth, so those take in twice as many. */
    private int stride() {
        return design.isFiltered() ? Math.max(1, features.stride() / 2) : features.stride();
    }

    /** How far out a label is no outlier, because it was foreseen. */
    private double foreseen(Memo memo) {
        return design.isFiltered() && memo.input().round() > YOUNG
                ? Math.min(Limits.DEVIATIONS, 2 * Math.abs(memo.base(0).score()))
                : 0;
    }

    @Override
    public double inverseDeviationOfFeature(int feature) {
        int slot = feature + design.offset();
        return features.passesThrough(slot) ? 0 : features.inverseDeviation(slot);
    }

    @Override
    public double inverseDeviationOfLabel() {
        return target.passesThrough(0) ? 0 : target.inverseDeviation(0);
    }

    @Override
    public void restandardise(int feature, double low, double high) {
        features.restart(feature + design.offset(), low, high);
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation model = base.explain(shape.withConstants(design.offset()));
        model.shadows.forEach(this::toUserUnits);
        toUserUnits(model);
        return model;
    }

    private void toUserUnits(Explanation model) {
        int offset = design.offset();
        double[] inner = model.weights;
        if (inner.length == 0) {
            return;
        }
        double intercept =
                target.mean(0) * (1 - model.sumOfLags()) + (offset > 0 ? scale() * (inner[0] + model.intercept) : 0);
        double[] weights = new double[inner.length - offset];
        double[] effects = new double[weights.length];
        for (int slot = offset; slot < inner.length; slot++) {
            effects[slot - offset] = scale() * inner[slot];
            weights[slot - offset] = effects[slot - offset] * inverseDeviation(slot);
            intercept -= weights[slot - offset] * mean(slot);
        }
        model.with(model.held, intercept, weights, effects).extrasTimes(scale());
    }

    /** The base's weights for an intercept and then a weight for each feature, in the user's units. */
    private double[] fromUserUnits(double[] user) {
        int offset = design.offset();
        double[] weights = new double[user.length - 1 + offset];
        double intercept = user[0] - target.mean(0);
        for (int slot = offset; slot < weights.length; slot++) {
            double weight = user[slot - offset + 1];
            weights[slot] = inverseDeviation(slot) == 0 ? 0 : weight / (inverseDeviation(slot) * scale());
            intercept += weight * mean(slot);
        }
        if (offset > 0) {
            weights[0] = intercept / scale();
        }
        return weights;
    }

    private double mean(int slot) {
        return design.config.scalesFeatures() ? features.mean(slot) : 0;
    }

    private double inverseDeviation(int slot) {
        return design.config.scalesFeatures() ? features.inverseDeviation(slot) : 1;
    }

    @Override
    public void transfer(StateStream state) {
        features.transfer(state);
        target.transfer(state);
        largestLabel = state.number(largestLabel);
        base.transfer(state);
    }

    @Override
    public Recoverable widened(Shape shape) {
        Shape inner = shape.withConstants(design.offset());
        Scaler wider = around(base.widened(inner));
        wider.features = features.widened(design.config.scalesFeatures() ? inner.size() : 0, inner.isIndicator());
        return wider;
    }
}
