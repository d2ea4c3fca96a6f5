package io.otol.core.internal.outlier;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.feature.FeatureIndex;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps outliers, such as mistyped values, from its base. A feature far outside its {@link RobustStatistics usual range}
 * counts as missing, unless the labels of such events have been following it: then the tail is real. A classifier gets a term for its size instead. An outlying label
 * that the model did not foresee is clipped to a few deviations from the prediction (winsorised).
 */
public final class OutlierFilter extends Wrapper {
    /** Evidence fades by this with each outlier. Without a link to the label, its deviation is then at most 2.3. */
    private static final double FADE = 0.9;

    /** With this much evidence a feature's outliers are real: about four deviations of what chance gives. */
    private static final double CONVINCING = 9;

    /** One event's evidence counts up to this. */
    private static final double STRONGEST = 3.5;

    /** An outlying label counts up to so many deviations from its prediction. */
    private static final double LABEL_CLIP = 4;

    /** An outlying count counts up to so many of a Poisson's own deviations, since the Kalman filters below trust a count that closely. */
    private static final double COUNT_CLIP = 2;

    /** A label within so many times the usual size is a peak, such as a holiday's, and no slip of the decimal point. */
    private static final double LARGEST_PEAK = 5;

    /** Floats cannot tell labels apart that lie so many deviations from their origin. */
    public static final double FLOAT_RANGE = 1e4;

    /** Within so many labels the statistics tell whether the first was an outlier. */
    private static final int FIRST_LABELS = 8;

    /** In events. An indicator's frequency only ranks the inputs, and a rare category needs a long memory. */
    private static final double FREQUENCY_MEMORY = 5000;

    /** Settled statistics take in one of so many ordinary values. A power of two. */
    private static final int STRIDE = 4;

    /** The only slot of the labels' statistics. */
    private static final int LABEL = 0;

    private final Of design;
    private final RobustStatistics labels = new RobustStatistics(1);

    /** It ignores indicators. */
    private RobustStatistics features = new RobustStatistics(0);

    /** For a number, the evidence that its outliers are real. For an indicator, how often it is 1. */
    private double[] evidence = {};

    public record Of(Loss loss, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new OutlierFilter(this);
        }

        @Override
        public Memo newMemo() {
            return new FilterMemo(this);
        }
    }

    private static final class FilterMemo extends Memo {
        private final Input inner = new Input();
        private final Input marked = new Input();
        private final Label label = new Label();
        private final Buffer values = new Buffer();
        private boolean hasOutlier;

        /** For asking the base what it would say without the outliers. Few streams need it. */
        private @Nullable FilterMemo trial;

        FilterMemo(Design design) {
            super(design);
        }
    }

    private OutlierFilter(Of design) {
        super(design.base.create());
        this.design = design;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        return predict(input, earlier, (FilterMemo) blank, classifies() ? Double.POSITIVE_INFINITY : CONVINCING);
    }

    private Memo predict(Input input, Notes earlier, FilterMemo memo, double convincing) {
        double[] values = input.features();
        boolean hasOutlier = false;
        for (int slot = 0; slot < values.length; slot++) {
            hasOutlier |= isOutlier(slot, values[slot]);
        }
        memo.hasOutlier = hasOutlier;
        Input inner = hasOutlier ? withoutOutliers(input, memo, convincing) : input;
        return memo.of(input, base.predict(inner, earlier.base(0), memo.base(0)).score());
    }

    private Input withoutOutliers(Input input, FilterMemo memo, double convincing) {
        double[] values = input.features();
        double[] kept = memo.values.ofLength(values.length);
        for (int slot = 0; slot < values.length; slot++) {
            kept[slot] =
                    isOutlier(slot, values[slot]) && Math.abs(evidence[slot]) < convincing ? Double.NaN : values[slot];
        }
        return memo.inner.fillFrom(classifies() ? marked(input, memo) : input, kept, 0);
    }

    /** Gives a classifier a term for each outlier's size. Its dense learners would clip such a value, and forget it before a rare class came again. */
    private Input marked(Input input, FilterMemo memo) {
        List<Term> terms = new ArrayList<>(input.terms());
        FeatureIndex index = input.index();
        double[] values = input.features();
        for (int slot = 0; slot < values.length; slot++) {
            if (isOutlier(slot, values[slot]) && values[slot] != 0) {
                terms.add(Term.ofSize(
                        index == null
                                ? "x[" + slot + "]"
                                : index.slots().get(slot).name(),
                        values[slot]));
            }
        }
        return memo.marked.fillEncoded(input, values, index, terms);
    }

    private boolean classifies() {
        return design.loss.task() == Task.CLASSIFICATION;
    }

    /** A value beyond all limits passes, to be refused. */
    private boolean isOutlier(int slot, double value) {
        return features.isOutlier(slot, value) && Limits.usable(value);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        FilterMemo filtered = (FilterMemo) memo;
        double surprise = filtered.hasOutlier && !classifies() ? surpriseWithoutOutliers(filtered, label) : 0;
        if (!base.learn(memo.base(0), winsorised(label, filtered))) {
            return false;
        }
        double[] values = memo.input().features();
        double rate = 1 / Math.min(FREQUENCY_MEMORY, (double) memo.input().round());
        // By hash, so that no period in the data falls in step with the sample.
        boolean sampled = filtered.hasOutlier || (Hashing.mix(memo.input().round()) & (STRIDE - 1)) == 0;
        for (int slot = 0; slot < values.length; slot++) {
            if (features.ignores(slot)) {
                evidence[slot] = Math.max(1e-12, evidence[slot] + rate * (values[slot] - evidence[slot]));
            } else if (sampled || !features.isSettled(slot)) {
                if (filtered.hasOutlier && features.isOutlier(slot, values[slot])) {
                    evidence[slot] =
                            FADE * evidence[slot] + Math.signum(values[slot] - features.centre(slot)) * surprise;
                }
                features.observe(slot, values[slot]);
            }
        }
        if (design.loss.task() == Task.REGRESSION) {
            labels.observe(LABEL, label.value());
        }
        return true;
    }

    /** In standard deviations of the label. */
    private double surpriseWithoutOutliers(FilterMemo memo, Label label) {
        if (memo.trial == null) {
            memo.trial = new FilterMemo(design);
        }
        double score = predict(memo.input(), Notes.NONE, memo.trial, Double.POSITIVE_INFINITY)
                .score();
        double miss = label.value() - design.loss.toPrediction(score);
        // A bell curve's standard deviation is 1.25 mean deviations.
        return labels.deviation(LABEL) == 0
                ? 0
                : Vectors.clamp(miss / (1.25 * labels.deviation(LABEL)), -STRONGEST, STRONGEST);
    }

    /** Whether an earlier label has turned out to lie too far from the others, by the statistics of a scaled input. */
    public static boolean isOutlierInHindsight(double label, Input input) {
        double distance = Math.abs(label - input.shift());
        return distance > FLOAT_RANGE * input.scale()
                || (input.round() <= FIRST_LABELS
                        && distance > RobustStatistics.OUTLIER_DEVIATIONS * input.scale()
                        && distance > LARGEST_PEAK * Math.abs(input.shift()));
    }

    /** A real peak draws its prediction up in a few steps, and is then foreseen. */
    private Label winsorised(Label label, FilterMemo memo) {
        double centre = labels.centre(LABEL);
        if (!labels.isOutlier(LABEL, label.value())
                || Math.abs(label.value() - centre) < LARGEST_PEAK * Math.abs(centre)) {
            return label;
        }
        double limit = LABEL_CLIP * labels.deviation(LABEL);
        double predicted = design.loss.toPrediction(memo.score());
        if (limit > 0 && Math.signum(label.value() - centre) * (predicted - centre) > limit) {
            return label;
        }
        double from = Vectors.clamp(predicted, centre - limit, centre + limit);
        double allowed = design.loss.equals(Losses.poisson())
                ? Math.min(limit, COUNT_CLIP * Math.sqrt(Math.max(1, from)))
                : limit;
        double value = Vectors.clamp(label.value(), from - allowed, from + allowed);
        // Its unscaled value goes too, since that is what the stages below keep until the labels have a spread.
        return memo.label.fill(value, label.importance(), label.isLate(), label.expert());
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        labels.transfer(state);
        features.transfer(state);
        evidence = state.isReading ? new double[features.size()] : evidence;
        int used = evidence.length;
        while (used > 0 && evidence[used - 1] == 0) {
            used--;
        }
        state.numbers(evidence, 0, Math.min(evidence.length, state.size(used)));
    }

    @Override
    public Stage widened(Shape shape) {
        OutlierFilter wider = around(base.widened(shape));
        wider.features = features.widened(shape.size(), shape.isIndicator());
        wider.evidence = Arrays.copyOf(evidence, shape.size());
        return wider;
    }

    @Override
    public Explanation explain(Shape shape) {
        return base.explain(shape).withFrequencies(evidence.clone());
    }
}
