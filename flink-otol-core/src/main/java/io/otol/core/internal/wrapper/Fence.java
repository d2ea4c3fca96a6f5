package io.otol.core.internal.wrapper;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.feature.Bulk;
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
import io.otol.core.part.Loss;
import io.otol.core.part.Task;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps mistyped values from its base. A feature far outside its {@link Bulk} counts as missing, unless the labels of
 * such events have been following it: then the tail is real. A wild label that was not foreseen is drawn in.
 */
public final class Fence implements Stage {
    /** Evidence fades by this with each wild value. Without a link to the label, its deviation is then at most 2.3. */
    private static final double FADE = 0.9;

    private static final double CONVINCING = 9;

    /** One event's evidence counts up to this. */
    private static final double STRONGEST = 3.5;

    /** A wild label counts up to so many deviations from its prediction. */
    private static final double LABEL_REACH = 4;

    /** A label within so many times the usual size is a peak, such as a holiday's, and no slip of the decimal point. */
    private static final double SLIP = 5;

    private static final double FREQUENCY_MEMORY = 5000;

    // What is stored of a slot.
    private static final int NUMBER = 1;
    private static final int TALLIED = 2;

    private final Of design;
    private final Stage base;
    private final Bulk labels;

    /** Null for an indicator. */
    private final @Nullable Bulk[] bulks;

    /** For a number, the evidence that its wild values are real. For an indicator, how often it is 1. */
    private final double[] tallies;

    /** The design. */
    public record Of(Loss loss, Design base) implements Design {
        /** It has no constants. */
        public static Of from(StoredDesign stored) {
            return new Of(stored.plan().loss(), stored.base());
        }

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new Fence(this, base.create(), new Bulk(), new Bulk[0], new double[0]);
        }

        @Override
        public Stage read(StateReader in) {
            Stage below = base.read(in);
            double[] tallies = new double[in.length()];
            Fence fence = new Fence(this, below, new Bulk(), new Bulk[tallies.length], tallies);
            fence.labels.read(in);
            for (int slot = 0; slot < tallies.length; slot++) {
                long kind = in.count();
                tallies[slot] = (kind & TALLIED) != 0 ? in.number() : 0;
                if ((kind & NUMBER) != 0) {
                    Bulk bulk = new Bulk();
                    bulk.read(in);
                    fence.bulks[slot] = bulk;
                }
            }
            return fence;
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

    private Fence(Of design, Stage base, Bulk labels, @Nullable Bulk[] bulks, double[] tallies) {
        this.design = design;
        this.base = base;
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
        double[] kept = memo.values.ofLength(values.length);
        memo.anyWild = false;
        for (int slot = 0; slot < values.length; slot++) {
            boolean wild = isWild(slot, values[slot]);
            memo.anyWild |= wild;
            kept[slot] = wild && Math.abs(tallies[slot]) < convincing ? Double.NaN : values[slot];
        }
        Input inner = memo.inner.fillFrom(input, kept, 0);
        return memo.of(input, base.predict(inner, earlier.base(0), memo.base(0)).score());
    }

    /** A value beyond all limits passes, to be refused. */
    private boolean isWild(int slot, double value) {
        Bulk bulk = bulks[slot];
        return bulk != null && bulk.isWild(value) && Limits.usable(value);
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
        for (int slot = 0; slot < values.length; slot++) {
            Bulk bulk = bulks[slot];
            if (bulk == null) {
                tallies[slot] = Math.max(1e-12, tallies[slot] + rate * (values[slot] - tallies[slot]));
                continue;
            }
            if (fenced.anyWild && bulk.isWild(values[slot])) {
                tallies[slot] = FADE * tallies[slot] + Math.signum(values[slot] - bulk.centre()) * surprise;
            }
            bulk.observe(values[slot]);
        }
        if (design.loss.task() == Task.REGRESSION) {
            labels.observe(label.value());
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
        return labels.deviation() == 0 ? 0 : Vectors.clamp(miss / (1.25 * labels.deviation()), -STRONGEST, STRONGEST);
    }

    /** A real peak draws its prediction up in a few steps, and is then foreseen. */
    private Label drawnIn(Label label, Fenced memo) {
        if (!labels.isWild(label.value())
                || Math.abs(label.value() - labels.centre()) < SLIP * Math.abs(labels.centre())
                || !design.loss.dependsOnResidualOnly()) {
            return label;
        }
        double reach = LABEL_REACH * labels.deviation();
        if (Math.signum(label.value() - labels.centre()) * (memo.score() - labels.centre()) > reach) {
            return label;
        }
        double from = Vectors.clamp(memo.score(), labels.centre() - reach, labels.centre() + reach);
        double value = Vectors.clamp(label.value(), from - reach, from + reach);
        return memo.label.fillFrom(label, value, label.scoreLimit(), label.expert());
    }

    @Override
    public void write(StateWriter out) {
        base.write(out);
        out.count(tallies.length);
        labels.write(out);
        for (int slot = 0; slot < bulks.length; slot++) {
            Bulk bulk = bulks[slot];
            out.count((bulk != null ? NUMBER : 0) | (tallies[slot] != 0 ? TALLIED : 0));
            if (tallies[slot] != 0) {
                out.number(tallies[slot]);
            }
            if (bulk != null) {
                bulk.write(out);
            }
        }
    }

    @Override
    public Stage widened(Shape shape) {
        @Nullable Bulk[] wider = Arrays.copyOf(bulks, shape.size());
        for (int slot = bulks.length; slot < wider.length; slot++) {
            wider[slot] = shape.isIndicator().test(slot) ? null : new Bulk();
        }
        return new Fence(design, base.widened(shape), labels, wider, Arrays.copyOf(tallies, wider.length));
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        return below.with(below.extras().withFrequencies(tallies.clone()));
    }

    @Override
    public Stage lead() {
        return base.lead();
    }
}
