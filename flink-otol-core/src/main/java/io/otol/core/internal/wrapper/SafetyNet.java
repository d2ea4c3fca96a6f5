package io.otol.core.internal.wrapper;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.plan.Plan;
import io.otol.core.internal.plan.StoredDesign;
import io.otol.core.internal.score.Guesser;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.Loss;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a model from being much worse than the simple rivals that it is compared with. It predicts a {@link Combination} of
 * its base, the {@link Yardstick}'s shadows and the naive rules, each kept within the {@link LabelRange}. It belongs
 * below the {@link Fence}, so that no rule repeats a wild label. Its base learns as if it were not there.
 */
public final class SafetyNet implements Stage {
    /** The experts' positions. The model is first, and the labels of a day, a week and a year ago are last. */
    private static final int FIRST_SHADOW = 1;

    private static final int LAST_LABEL = 3;
    private static final int CONSTANT = 4;
    private static final int FIRST_SEASONAL = 5;

    /** By position. With a handful of labels, the simple rivals are the better bets, and a season has not come round. */
    private static final double[] PRIORS = {1, 8, 0.5, 2.5, 4.5, 0.01, 0.01, 0.01};

    private final Of design;
    private final Stage base;
    private Learned learned;

    /**
     * The design.
     *
     * @param combines false for a bare learner, which has no shadows and is only kept within the range
     */
    public record Of(Plan plan, boolean combines, Design base) implements Design {
        /** Reads what {@link #writeConstants} wrote. */
        public static Of from(StoredDesign stored) {
            return new Of(stored.plan(), stored.constants().flag(), stored.base());
        }

        @Override
        public void writeConstants(StateWriter out) {
            out.flag(combines);
        }

        @Override
        public List<Design> bases() {
            return List.of(base);
        }

        @Override
        public Stage create() {
            return new SafetyNet(this, base.create(), new Learned(this, new LabelRange()));
        }

        @Override
        public Stage read(StateReader in) {
            Stage below = base.read(in);
            Learned learned = new Learned(this, LabelRange.read(in));
            if (combines) {
                learned.read(in);
            }
            return new SafetyNet(this, below, learned);
        }

        @Override
        public Memo newMemo() {
            return new Opinions(this);
        }
    }

    private static final class Learned {
        final LabelRange range;
        final Guesser constant;
        final Combination combination = new Combination(PRIORS);
        double lastLabel = Double.NaN;

        Learned(Of design, LabelRange range) {
            this.range = range;
            constant = new Guesser(design.plan.loss());
        }

        void write(StateWriter out) {
            constant.write(out);
            combination.write(out);
            out.number(lastLabel);
        }

        void read(StateReader in) {
            constant.read(in);
            combination.read(in);
            lastLabel = in.number();
        }
    }

    private static final class Opinions extends Memo {
        private final double[] scores = new double[PRIORS.length];
        private final double[] losses = new double[PRIORS.length];
        private final Yardstick.Reading reading = requireNonNull(find(Yardstick.Reading.class));

        private final Seasons.@Nullable Expected seasons = find(Seasons.Expected.class);

        /** Whether the rivals have a say: they have none before the key's first label. */
        private boolean informed;

        /** Whether the scores are those that were noted for a late label. */
        private boolean recalled;

        Opinions(Design design) {
            super(design);
        }

        @Override
        public Notes notes() {
            return informed ? notesWith(scores.clone()) : super.notes();
        }
    }

    private SafetyNet(Of design, Stage base, Learned learned) {
        this.design = design;
        this.base = base;
        this.learned = learned;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Opinions memo = (Opinions) blank;
        double score = clip(base.predict(input, earlier.base(0), memo.base(0)).score());
        memo.informed = !Double.isNaN(learned.lastLabel);
        if (!memo.informed) {
            return memo.of(input, score);
        }
        gather(memo, score, input);
        double combined = combine(memo);
        memo.recalled = earlier.own().length == memo.scores.length;
        if (memo.recalled) {
            System.arraycopy(earlier.own(), 0, memo.scores, 0, memo.scores.length);
        }
        return memo.of(input, combined);
    }

    private void gather(Opinions memo, double score, Input input) {
        Loss loss = design.plan.loss();
        double[] scores = memo.scores;
        scores[Combination.MODEL] = score;
        for (int expert = FIRST_SHADOW; expert < LAST_LABEL; expert++) {
            scores[expert] = clip(memo.reading.shadowScore(expert - FIRST_SHADOW));
        }
        scores[LAST_LABEL] = Guesser.repeating(loss, learned.lastLabel);
        scores[CONSTANT] = clip(learned.constant.constant());
        double[] seasonal = design.plan.clock().usesTime() ? input.seasonalLabels() : Input.NO_LABELS;
        for (int period = 0; FIRST_SEASONAL + period < scores.length; period++) {
            boolean known = period < seasonal.length && !Double.isNaN(seasonal[period]);
            scores[FIRST_SEASONAL + period] =
                    known ? clip(Guesser.repeating(loss, seasonal[period])) : scores[LAST_LABEL];
        }
    }

    private double clip(double score) {
        return learned.range.clip(design.plan.loss(), score);
    }

    /** The mean of the predictions, or of the margins. Rivals earned their shares at the usual distance, and fade beyond it. */
    private double combine(Opinions memo) {
        double[] scores = memo.scores;
        if (learned.combination.share(Combination.MODEL) == 1) {
            return scores[Combination.MODEL];
        }
        Loss loss = design.plan.loss();
        double own = loss.toPrediction(scores[Combination.MODEL]);
        double pull = 0;
        for (int expert = FIRST_SHADOW; expert < scores.length; expert++) {
            double share = learned.combination.share(expert);
            pull += share == 0 ? 0 : share * (loss.toPrediction(scores[expert]) - own);
        }
        return loss.toScore(own + (memo.seasons == null ? 1 : memo.seasons.freshness()) * pull);
    }

    @Override
    public boolean learn(Memo predicted, Label label) {
        if (!base.learn(predicted.base(0), label)) {
            return false;
        }
        Opinions memo = (Opinions) predicted;
        Input scaled = memo.reading.input();
        if (design.plan.scalesTarget()
                && scaled.scale() > 0
                && Fence.isAstray(learned.range.farthestFrom(scaled.shift()), scaled)) {
            // The rules and their losses rest on a label that the base has written off, such as a wild first one.
            learned = new Learned(design, new LabelRange());
            memo.informed = false;
        }
        learned.range.add(label.value());
        if (!design.combines) {
            return true;
        }
        // A late label without notes was predicted before the key's first label.
        if (memo.informed && (memo.recalled || !label.isLate())) {
            for (int expert = 0; expert < memo.losses.length; expert++) {
                memo.losses[expert] = label.importance() * design.plan.loss().value(memo.scores[expert], label.value());
            }
            learned.combination.add(memo.losses);
        }
        learned.constant.add(label.value(), label.importance(), Guesser.NO_TIME);
        learned.lastLabel = label.value();
        return true;
    }

    @Override
    public void write(StateWriter out) {
        base.write(out);
        learned.range.write(out);
        if (design.combines) {
            learned.write(out);
        }
    }

    @Override
    public Stage widened(Shape shape) {
        return new SafetyNet(design, base.widened(shape), learned);
    }

    /** A seasonal rule counts as the constant, since weights show the seasons at the labels' mean. */
    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        Combination shares = learned.combination;
        if (Double.isNaN(learned.lastLabel) || shares.share(Combination.MODEL) == 1 || below.weights().length == 0) {
            return below;
        }
        double ofConstant = 0;
        for (int expert = CONSTANT; expert < PRIORS.length; expert++) {
            ofConstant += shares.share(expert);
        }
        Explanation combined = below.times(shares.share(Combination.MODEL), ofConstant * learned.constant.constant());
        for (int expert = FIRST_SHADOW; expert < LAST_LABEL; expert++) {
            combined = combined.plus(
                    below.extras().shadows().get(expert - FIRST_SHADOW).times(shares.share(expert), 0));
        }
        double perLabel = design.plan.classifies() ? Guesser.repeating(design.plan.loss(), 1) : 1;
        return combined.plusLag(1, shares.share(LAST_LABEL) * perLabel);
    }

    @Override
    public Stage lead() {
        return base.lead();
    }
}
