package io.otol.core.internal.ensemble;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Linear;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Widenable;
import io.otol.core.part.Loss;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets its members learn, and weighs their scores by how they have done. A member that would diverge skips the event, and if
 * all would, the event is declined. One
 * that {@link SleepSchedule} puts to sleep neither runs nor is stored, and wakes as a new one with the mix's weights.
 */
public final class Ensemble extends Widenable implements Stage {
    private final Of design;

    /** Null for a sleeper. */
    private @Nullable Stage[] members;

    /** Sleepers that were not dropped by a restore or a new feature, so that waking allocates nothing. */
    private @Nullable Linear[] spares;

    private final EnsembleWeights ensembleWeights;

    private final SleepSchedule sleep;

    /**
     * @param bases the members
     * @param lead the position of the one that {@link Stage#lead()} gives
     * @param sleepers a bit for the position of each that may sleep. They must be {@link Linear} and take no notes, and the lead
     *     is not among them
     */
    public record Of(Loss loss, List<Design> bases, int lead, int sleepers) implements Design {

        private boolean maySleep(int member) {
            return member < Integer.SIZE && ((sleepers >> member) & 1) != 0;
        }

        @Override
        public Stage create() {
            return new Ensemble(this);
        }

        @Override
        public Memo newMemo() {
            return new EnsembleMemo(this);
        }
    }

    private static final class EnsembleMemo extends Memo {
        /** What the members are judged by: their scores when the event was first predicted, or NaN. */
        private final double[] scoresAtPrediction;

        private final double[] shares;
        private final Buffer weights = new Buffer();

        EnsembleMemo(Of design) {
            super(design);
            scoresAtPrediction = new double[design.bases.size()];
            shares = new double[scoresAtPrediction.length];
        }

        @Override
        public Notes notes() {
            return notesWith(scoresAtPrediction.clone());
        }
    }

    private Ensemble(Of design) {
        this.design = design;
        members = design.bases.stream().map(Design::create).toArray(Stage[]::new);
        spares = new Linear[members.length];
        ensembleWeights = new EnsembleWeights(members.length);
        sleep = new SleepSchedule(members.length);
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        double[] scores = ((EnsembleMemo) blank).scoresAtPrediction;
        boolean late = earlier.own().length == scores.length;
        for (int i = 0; i < members.length; i++) {
            Stage member = members[i];
            if (member == null) {
                scores[i] = Double.NaN;
            } else {
                double score =
                        member.predict(input, earlier.base(i), blank.base(i)).score();
                scores[i] = late ? earlier.own()[i] : score;
            }
        }
        return blank.of(input, ensembleWeights.mix(scores));
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        boolean anyLearned = false;
        for (int i = 0; i < members.length; i++) {
            Stage member = members[i];
            if (member != null) {
                anyLearned |= member.learn(memo.base(i), label);
            }
        }
        if (!anyLearned) {
            return false;
        }
        EnsembleMemo scores = (EnsembleMemo) memo;
        Input input = memo.input();
        ensembleWeights.learn(scores.scoresAtPrediction, memo.score(), design.loss, label, input.round());
        if (sleep.isDue(input.round(), ensembleWeights.usualSlope())) {
            review(input, scores);
        }
        return true;
    }

    private void review(Input input, EnsembleMemo memo) {
        boolean alarmed = sleep.isAlarmedBy(ensembleWeights.usualSlope());
        sleep.observe(input.round(), ensembleWeights.usualSlope());
        measure(memo.shares);
        for (int i = 0; i < members.length; i++) {
            if (!design.maySleep(i)) {
                continue;
            }
            sleep.review(i, memo.shares[i], alarmed);
            if (sleep.isAsleep(i) && members[i] != null) {
                spares[i] = (Linear) members[i];
                members[i] = null;
                ensembleWeights.resetRegret(i);
            } else if (!sleep.isAsleep(i) && members[i] == null) {
                wake(i, input, memo);
            }
        }
    }

    private void wake(int position, Input input, EnsembleMemo memo) {
        double[] weights = memo.weights.ofLength(input.features().length);
        Arrays.fill(weights, 0);
        measure(memo.shares);
        for (int i = 0; i < members.length; i++) {
            if (members[i] instanceof Linear awake) {
                awake.addWeights(memo.shares[i], input.lags(), weights);
            }
        }
        Linear member = spares[position];
        if (member == null) {
            Shape shape = new Shape(weights.length, input.lags(), any -> false, input.randomSeed());
            member = (Linear) design.bases.get(position).create().widened(shape);
        }
        member.restart(weights, input.lags());
        members[position] = member;
    }

    private void measure(double[] shares) {
        for (int i = 0; i < members.length; i++) {
            shares[i] = members[i] == null ? Double.NaN : 0;
        }
        ensembleWeights.toShares(shares);
    }

    @Override
    public void transfer(StateStream state) {
        sleep.transfer(state);
        for (int i = 0; i < members.length; i++) {
            members[i] = design.maySleep(i) && sleep.isAsleep(i) ? null : state.part(requireNonNull(members[i]));
        }
        ensembleWeights.transfer(state);
    }

    @Override
    public Stage widened(Shape shape) {
        Ensemble wider = copy();
        wider.members = Arrays.stream(members)
                .map(member -> member == null ? null : member.widened(shape))
                .toArray(Stage[]::new);
        wider.spares = new Linear[members.length];
        return wider;
    }

    /** The linear members' part of the score. */
    @Override
    public Explanation explain(Shape shape) {
        Explanation mixed = new Explanation().linear(new double[Math.max(0, shape.size())]);
        double[] shares = new double[members.length];
        measure(shares);
        for (int i = 0; i < members.length; i++) {
            Stage awake = members[i];
            Explanation member =
                    awake == null ? new Explanation() : awake.explain(shape).times(shares[i], 0);
            if (member.weights.length == mixed.weights.length) {
                mixed.plus(member);
                member.byLag.forEach((lag, weight) -> mixed.byLag.merge(lag, weight, Double::sum));
            }
        }
        return mixed.linear(mixed.weights);
    }

    @Override
    public Stage lead() {
        return requireNonNull(members[design.lead]).lead();
    }
}
