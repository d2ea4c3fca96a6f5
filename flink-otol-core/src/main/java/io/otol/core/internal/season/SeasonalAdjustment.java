package io.otol.core.internal.season;

import static java.util.Objects.requireNonNullElseGet;

import io.otol.core.internal.clock.Moment;
import io.otol.core.internal.clock.Period;
import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.config.Config;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.outlier.OutlierFilter;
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
import io.otol.core.part.Domains;
import io.otol.core.part.Loss;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives its base what the key's {@link SeasonalModel} expects at the event's time, as two more inputs. Where labels are
 * standardised, the base also predicts only what is left of them. Until an event has a time, the base runs as if this
 * stage were not there.
 */
public final class SeasonalAdjustment extends Wrapper {
    /** What it adds for its base: the seasonal forecast, and the part of it that {@link BlendCorrection} added. */
    private static final int INPUTS = 2;
    /** Those inputs count up to so many of the label's deviations, as lags do. */
    private static final double CLIP = 8;

    /** A count of 0 has no logarithm. */
    private static final double SMALLEST_COUNT = 0.1;

    /** A base that has learned without seasons would be thrown by their full offset. So that grows over so many labels. */
    private static final int EASING = 256;

    /** In labels: two turns of an hourly day, before which the seasons know no more than the base. */
    private static final double FAR_EASING = 48;

    /** A base with no more labels than this has little to lose. */
    private static final int YOUNG = 8;

    private final Of design;

    /** The labels left until the offset counts in full. */
    private int easing;

    /** Where its inputs lie among the base's; −1 while it has none. */
    private int firstInput = -1;

    private @Nullable Learned learned;

    private record Learned(SeasonalModel model, SeasonalEnsemble ensemble, SeasonalVariation variation) {
        Learned(Set<Period> periods, double origin) {
            this(new SeasonalModel(periods, origin), new SeasonalEnsemble(), new SeasonalVariation());
        }
    }

    /**
     * @param periods those to follow; none to choose them by the key's step
     */
    public record Of(Config config, Loss loss, Set<Period> periods, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new SeasonalAdjustment(this);
        }

        @Override
        public Memo newMemo() {
            return new SeasonalMemo(this);
        }

        /** How many forecasts its findings have, once it knows its key's seasons. */
        public static int forecastCount(Set<Period> periods) {
            return new SeasonalModel.Expectation(periods).size();
        }

        /** Whether a {@link SeasonalEnsemble} may discount the base; if not, the base's score stands. */
        private boolean combines() {
            return config.automatic() && config.scalesTarget();
        }
    }

    private static final class SeasonalMemo extends Memo implements Findings.Seasonal {
        private final Input inner = new Input();
        private final Label label = new Label();
        private final Buffer inputs = new Buffer();
        private final SeasonalModel.Expectation expectation;
        private final double[] forecasts = new double[SeasonalEnsemble.FORECASTS];

        /** The score that the base's is counted from. */
        private double offset;

        private double expectedScore;
        private double eased;

        /** The base that predicted; null if the event went straight to it. */
        private @Nullable Stage widenedBase;

        private SeasonalMemo(Of design) {
            super(design);
            expectation = new SeasonalModel.Expectation(design.periods);
            Optional.ofNullable(find(Findings.Lags.class)).ifPresent(lags -> lags.fadeTowards(this));
        }

        @Override
        public int forecastCount() {
            return widenedBase == null || !expectation.isKnown() ? 0 : expectation.size();
        }

        @Override
        public double forecast(int position) {
            return expectation.effect() + expectation.forecast(position);
        }

        @Override
        public double freshness() {
            return widenedBase == null || !expectation.isKnown() ? 1 : expectation.freshness();
        }

        @Override
        public double expectedScore() {
            return expectedScore;
        }

        @Override
        public double widening() {
            return widenedBase == null ? 1 : 1 + eased * (expectation.widening() - 1);
        }

        @Override
        public Notes notes() {
            return widenedBase == null ? super.notes() : notesWith(expectation.toNotes());
        }
    }

    private SeasonalAdjustment(Of design) {
        super(design.base.create());
        this.design = design;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        SeasonalMemo memo = (SeasonalMemo) blank;
        Moment moment = momentOf(input);
        if (firstInput < 0 && moment == null) {
            memo.widenedBase = null;
            return memo.of(
                    input, base.predict(input, earlier.base(0), memo.base(0)).score());
        }
        SeasonalModel.Expectation expected = memo.expectation;
        if (!expected.recall(earlier.own())) {
            if (learned == null) {
                expected.clear();
            } else {
                learned.model.expect(moment, input.features(), labelScale(input), input.hasAssumedFeatures(), expected);
            }
        }
        // The wider base replaces the old one only once its event is learned.
        int size = input.features().length + INPUTS;
        Stage widenedBase =
                firstInput >= 0 ? base : base.widened(new Shape(size, input.lags(), any -> false, input.randomSeed()));
        memo.widenedBase = widenedBase;
        memo.eased = eased(expected.isKnown() ? expected.freshness() : 1);
        double correction = widenedBase
                .predict(innerInput(input, memo), earlier.base(0), memo.base(0))
                .score();
        if (learned == null || !isCombined(input, expected)) {
            return memo.of(input, memo.offset + correction);
        }
        // Among irregular events a long gap is nothing new to the base.
        double trust = moment != null && moment.cadence().regular() ? expected.freshness() : 1;
        double plain = asScore(expected.blend() + expected.effect(), input);
        double mixed =
                learned.ensemble.decide(plain, memo.offset, correction, trust, expected.widening(), memo.forecasts);
        return memo.of(input, mixed + (1 - memo.eased) * (memo.offset + correction - mixed));
    }

    /** How far the seasons count yet, from 0 to 1. Far ahead they count sooner, since the base knows nothing there. */
    private double eased(double freshness) {
        if (easing == 0) {
            return 1;
        }
        double near = (double) (EASING - easing) / EASING;
        double far = Math.min(1, (EASING - easing) / FAR_EASING);
        return freshness * near * near + (1 - freshness) * far * far;
    }

    /** Under settings without seasons, a stored model's lie idle. */
    private @Nullable Moment momentOf(Input input) {
        return design.config.clock().usesTime() ? input.moment() : null;
    }

    /** For other periods. Its base keeps its inputs, and what it has learned. */
    public Stage withoutSeasons() {
        learned = null;
        easing = 0;
        return this;
    }

    private boolean isCombined(Input input, SeasonalModel.Expectation expected) {
        return design.combines() && expected.isKnown() && input.scale() > 0;
    }

    /** 0 unless labels are standardised and have a spread. */
    private double labelScale(Input input) {
        return design.config.scalesTarget() ? input.scale() : 0;
    }

    private Input innerInput(Input input, SeasonalMemo memo) {
        double[] features = input.features();
        int first = firstInput < 0 ? features.length : firstInput;
        double[] inputs = spread(features, first, memo.inputs.ofLength(features.length + INPUTS));
        SeasonalModel.Expectation expected = memo.expectation;
        memo.offset = 0;
        if (!expected.isKnown() || input.scale() == 0) {
            return memo.inner.fillFrom(input, inputs, 0);
        }
        double blend = asScore(expected.blend(), input);
        double refined = asScore(expected.refined(), input);
        if (!design.config.scalesTarget()) {
            inputs[first] = refined;
            // Weights on the simplex can only choose among whole forecasts.
            inputs[first + 1] = design.config.problem().domain().equals(Domains.simplex()) ? blend : refined - blend;
            memo.expectedScore = blend;
            return memo.inner.fillShifted(input, inputs, 0);
        }
        // A base whose score stands has to learn the features' effects itself.
        memo.offset = design.config.automatic() ? asScore(expected.refined() + expected.effect(), input) : refined;
        memo.offset *= memo.eased;
        inputs[first] = Vectors.clamp(memo.offset, -CLIP, CLIP);
        inputs[first + 1] = memo.eased * Vectors.clamp(refined - blend, -CLIP, CLIP);
        return memo.inner.fillShifted(input, inputs, memo.offset);
    }

    /** Copies values into a longer array, around the zeros that hold the place of its inputs. */
    private static double[] spread(double[] values, int first, double[] out) {
        System.arraycopy(values, 0, out, 0, first);
        Arrays.fill(out, first, first + INPUTS, 0);
        System.arraycopy(values, first, out, first + INPUTS, values.length - first);
        return out;
    }

    /** A mean of labels, where the base's scores live. For classes it stays a mean of −1 and +1. */
    private double asScore(double mean, Input input) {
        Loss loss = design.loss;
        if (design.config.classifies()) {
            return Vectors.clamp(mean, -1, 1);
        }
        if (loss.dependsOnResidualOnly()) {
            return Vectors.clamp(
                    (mean - input.shift()) / input.scale(), -OutlierFilter.FLOAT_RANGE, OutlierFilter.FLOAT_RANGE);
        }
        return loss.toScore(design.config.hasPoissonLoss() ? Math.max(mean, SMALLEST_COUNT) : mean);
    }

    @Override
    public boolean learn(Memo predicted, Label label) {
        SeasonalMemo memo = (SeasonalMemo) predicted;
        Stage widenedBase = memo.widenedBase;
        if (widenedBase == null) {
            return base.learn(memo.base(0), label);
        }
        int first = firstInput < 0 ? memo.input().features().length : firstInput;
        Label inner = memo.label.fillFrom(
                label, label.value() - memo.offset, label.scoreLimit(), spreadExpert(label.expert(), first));
        if (!widenedBase.learn(memo.base(0), inner)) {
            return false;
        }
        replaceBase(widenedBase);
        firstInput = first;
        Moment moment = momentOf(memo.input());
        if (moment != null && moment.order() != Moment.Order.STRAY && label.importance() > 0) {
            learnSeasons(memo, moment, label);
        }
        return true;
    }

    /** A given expert knows only the features, so it takes the offset back out. */
    private @Nullable Fields spreadExpert(@Nullable Fields expert, int first) {
        if (expert == null) {
            return null;
        }
        double[] weights = spread(expert.values(), first, new double[expert.values().length + INPUTS]);
        weights[first] = design.config.scalesTarget() ? -1 : 0;
        return Fields.of(weights);
    }

    private void learnSeasons(SeasonalMemo memo, Moment moment, Label label) {
        Input input = memo.input();
        Loss loss = design.loss;
        double scale = labelScale(input);
        // An outlier is kept as the base saw it.
        double value = scale > 0 ? input.unscale(label.value()) : label.unscaled();
        easing = learned == null && input.round() > YOUNG ? EASING : Math.max(0, easing - 1);
        if (learned == null || (scale > 0 && OutlierFilter.isOutlierInHindsight(learned.model.origin(), input))) {
            learned = new Learned(design.periods, value);
            memo.expectation.clear();
        }
        if (isCombined(input, memo.expectation)) {
            learned.ensemble.learn(memo.forecasts, memo, loss, label, learned.model.usualError() / scale);
        }
        if (memo.expectation.isKnown() && input.scale() > 0) {
            learned.variation.add(
                    Vectors.clamp(asScore(memo.expectation.refined(), input), -CLIP, CLIP),
                    label.value() - memo.offset);
        }
        double score = input.unscale(memo.score());
        double said = design.config.classifies() ? 2 * loss.probability(score) - 1 : loss.toPrediction(score);
        learned.model.learn(moment, input.features(), scale, memo.expectation, value, value - said);
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        firstInput = state.size(firstInput + 1) - 1;
        int easingPlusOne = state.size(learned == null ? 0 : easing + 1);
        if (easingPlusOne > 0) {
            easing = Math.min(EASING, easingPlusOne - 1);
            learned = requireNonNullElseGet(learned, () -> new Learned(design.periods, 0));
            learned.model.transfer(state);
            learned.ensemble.transfer(state);
            learned.variation.transfer(state);
        }
    }

    @Override
    public Stage widened(Shape shape) {
        // If every event has a time, the base has its full width from the start, as a theorem assumes.
        int first = firstInput < 0 && design.config.clock().needsTime() ? shape.size() : firstInput;
        SeasonalAdjustment wider = around(base.widened(first < 0 ? shape : shape.withInputs(first, INPUTS)));
        wider.firstInput = first;
        return wider;
    }

    /** The weights of the features and of earlier labels, with the seasons at the labels' mean. */
    @Override
    public Explanation explain(Shape shape) {
        Explanation model = base.explain(firstInput < 0 ? shape : shape.withInputs(firstInput, INPUTS));
        double[] inner = model.weights;
        if (firstInput < 0 || inner.length == 0) {
            return model;
        }
        Learned combined = design.combines() ? learned : null;
        double share = combined == null ? 1 : combined.ensemble.shareOfBase();

        model.byLag.replaceAll((lag, weight) -> share * weight);
        // The effects are in the offset, which is an input too, and which earlier labels are counted from.
        double ofEffects = 1 + share * inner[firstInput] - model.sumOfLags();
        double[] weights = new double[inner.length - INPUTS];
        for (int i = 0; i < weights.length; i++) {
            weights[i] = share * inner[i < firstInput ? i : i + INPUTS]
                    + (combined == null ? 0 : ofEffects * combined.model.weight(i));
        }
        // Earlier labels tell the base only what the seasons have left of them.
        model.extrasTimes(combined == null ? 1 : share * combined.variation.left());
        double ofSeasons = Math.abs(share * inner[firstInput] + (design.config.scalesTarget() ? 1 : 0));
        return model.with(weights, share * model.intercept, weights, weights)
                .leavingOut("seasons", true)
                .plusDriver(Explanation.SEASONS, learned == null ? 0 : ofSeasons * learned.variation.moved());
    }
}
