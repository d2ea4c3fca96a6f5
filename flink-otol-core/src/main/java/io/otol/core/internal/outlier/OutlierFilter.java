package io.otol.core.internal.outlier;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Hashing;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.plan.StoredDesign;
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
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps mistyped values from its base. A feature far outside the {@link RobustStatistics bulk} of its values counts as missing, unless the labels of
 * such events have been following it: then the tail is real. A wild label that was not foreseen is drawn in.
 */
public final class OutlierFilter extends Wrapper {
    /** Evidence fades by this with each wild value. Without a link to the label, its deviation is then at most 2.3. */
    private static final double FADE = 0.9;

    private static final double CONVINCING = 9;

    /** One event's evidence counts up to this. */
    private static final double STRONGEST = 3.5;

    /** A wild label counts up to so many deviations from its prediction. */
    private static final double LABEL_REACH = 4;

    /** A wild count counts up to so many of a Poisson's own deviations, since the filters below trust a count that closely. */
    private static final double COUNT_REACH = 2;

    /** A label within so many times the usual size is a peak, such as a holiday's, and no slip of the decimal point. */
    private static final double SLIP = 5;

    /** Floats cannot tell labels apart that lie so many deviations from their origin. */
    public static final double LOST = 1e4;

    /** Within so many labels the statistics tell whether the first was wild. */
    private static final int FIRST_LABELS = 8;

    private static final double FREQUENCY_MEMORY = 5000;

    /** A settled bulk takes in one of so many ordinary values. A power of two. */
    private static final int STRIDE = 4;

    /** The only slot of the labels' bulk. */
    private static final int LABEL = 0;

    private final Of design;
    private final RobustStatistics labels;

    /** It ignores indicators. */
    private final RobustStatistics bulks;

    /** For a number, the evidence that its wild values are real. For an indicator, how often it is 1. */
    private final double[] tallies;

    public record Of(Loss loss, Design base) implements Design {
        public static Of from(StoredDesign stored) {
            return new Of(stored.plan().loss(), stored.base());
        }

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new OutlierFilter(
                    this, base.create(), new RobustStatistics(1), new RobustStatistics(0), new double[0]);
        }

        @Override
        public Stage read(StateReader in) {
            Stage below = base.read(in);
            RobustStatistics labels = RobustStatistics.read(in);
            RobustStatistics bulks = RobustStatistics.read(in);
            double[] tallies = new double[bulks.size()];
            in.numbers(tallies, 0, Math.min(tallies.length, in.size()));
            return new OutlierFilter(this, below, labels, bulks, tallies);
        }

        @Override
        public Memo newMemo() {
            return new Fenced(this);
        }
    }

    private static final class Fenced extends Memo {
        private final Input inner = new Input();
        private final Label label = new Label();
        private final Buffer values = new Buffer();
        private boolean anyWild;

        /** For asking the base what it would say without the wild values. Few streams need it. */
        private @Nullable Fenced trial;

        Fenced(Design design) {
            super(design);
        }
    }

    private OutlierFilter(Of design, Stage base, RobustStatistics labels, RobustStatistics bulks, double[] tallies) {
        super(base);
        this.design = design;
        this.labels = labels;
        this.bulks = bulks;
        this.tallies = tallies;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        return predict(input, earlier, (Fenced) blank, CONVINCING);
    }

    private Memo predict(Input input, Notes earlier, Fenced memo, double convincing) {
        double[] values = input.features();
        boolean anyWild = false;
        for (int slot = 0; slot < values.length; slot++) {
            anyWild |= isWild(slot, values[slot]);
        }
        memo.anyWild = anyWild;
        Input inner = anyWild ? withoutWildValues(input, memo, convincing) : input;
        return memo.of(input, base.predict(inner, earlier.base(0), memo.base(0)).score());
    }

    private Input withoutWildValues(Input input, Fenced memo, double convincing) {
        double[] values = input.features();
        double[] kept = memo.values.ofLength(values.length);
        for (int slot = 0; slot < values.length; slot++) {
            kept[slot] = isWild(slot, values[slot]) && Math.abs(tallies[slot]) < convincing ? Double.NaN : values[slot];
        }
        return memo.inner.fillFrom(input, kept, 0);
    }

    /** A value beyond all limits passes, to be refused. */
    private boolean isWild(int slot, double value) {
        return bulks.isWild(slot, value) && Limits.usable(value);
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        Fenced fenced = (Fenced) memo;
        double surprise = fenced.anyWild ? surpriseWithoutWildValues(fenced, label) : 0;
        if (!base.learn(memo.base(0), drawnIn(label, fenced))) {
            return false;
        }
        double[] values = memo.input().features();
        double rate = 1 / Math.min(FREQUENCY_MEMORY, (double) memo.input().round());
        // By hash, so that no period in the data falls in step with the sample.
        boolean sampled = fenced.anyWild || (Hashing.mix(memo.input().round()) & (STRIDE - 1)) == 0;
        for (int slot = 0; slot < values.length; slot++) {
            if (bulks.ignores(slot)) {
                tallies[slot] = Math.max(1e-12, tallies[slot] + rate * (values[slot] - tallies[slot]));
            } else if (sampled || !bulks.isSettled(slot)) {
                if (fenced.anyWild && bulks.isWild(slot, values[slot])) {
                    tallies[slot] = FADE * tallies[slot] + Math.signum(values[slot] - bulks.centre(slot)) * surprise;
                }
                bulks.observe(slot, values[slot]);
            }
        }
        if (design.loss.task() == Task.REGRESSION) {
            labels.observe(LABEL, label.value());
        }
        return true;
    }

    /** In standard deviations of the label. */
    private double surpriseWithoutWildValues(Fenced memo, Label label) {
        if (memo.trial == null) {
            memo.trial = new Fenced(design);
        }
        double score = predict(memo.input(), Notes.NONE, memo.trial, Double.POSITIVE_INFINITY)
                .score();
        if (design.loss.task() == Task.CLASSIFICATION) {
            return label.value() + 1 - 2 * design.loss.probability(score);
        }
        double miss = label.value() - design.loss.toPrediction(score);
        // A bell curve's standard deviation is 1.25 mean deviations.
        return labels.deviation(LABEL) == 0
                ? 0
                : Vectors.clamp(miss / (1.25 * labels.deviation(LABEL)), -STRONGEST, STRONGEST);
    }

    /** Whether an earlier label has turned out to lie too far from the others, by the statistics of a scaled input. */
    public static boolean isAstray(double label, Input input) {
        double distance = Math.abs(label - input.shift());
        return distance > LOST * input.scale()
                || (input.round() <= FIRST_LABELS
                        && distance > RobustStatistics.FENCE * input.scale()
                        && distance > SLIP * Math.abs(input.shift()));
    }

    /** A real peak draws its prediction up in a few steps, and is then foreseen. */
    private Label drawnIn(Label label, Fenced memo) {
        double centre = labels.centre(LABEL);
        if (!labels.isWild(LABEL, label.value()) || Math.abs(label.value() - centre) < SLIP * Math.abs(centre)) {
            return label;
        }
        double reach = LABEL_REACH * labels.deviation(LABEL);
        double predicted = design.loss.toPrediction(memo.score());
        if (reach > 0 && Math.signum(label.value() - centre) * (predicted - centre) > reach) {
            return label;
        }
        double from = Vectors.clamp(predicted, centre - reach, centre + reach);
        double pull = design.loss.equals(Losses.poisson())
                ? Math.min(reach, COUNT_REACH * Math.sqrt(Math.max(1, from)))
                : reach;
        double value = Vectors.clamp(label.value(), from - pull, from + pull);
        // Its unscaled value goes too, since that is what the stages below keep until the labels have a spread.
        return memo.label.fill(value, label.importance(), label.isLate(), label.expert());
    }

    @Override
    public void write(StateWriter out) {
        base.write(out);
        labels.write(out);
        bulks.write(out);
        int tallied = tallies.length;
        while (tallied > 0 && tallies[tallied - 1] == 0) {
            tallied--;
        }
        out.count(tallied);
        out.numbers(tallies, 0, tallied);
    }

    @Override
    public Stage widened(Shape shape) {
        RobustStatistics wider = bulks.widened(shape.size(), shape.isIndicator());
        return new OutlierFilter(design, base.widened(shape), labels, wider, Arrays.copyOf(tallies, shape.size()));
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        return below.with(below.extras().withFrequencies(tallies.clone()));
    }
}
