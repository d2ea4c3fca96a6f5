package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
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
import io.otol.core.part.Task;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds the weights of an event's terms to its base's score. Each filter has its own weights, an intercept and a factor
 * on that score; ML-Poly mixes the filters and the base alone. Until a key meets a term, it does nothing.
 */
public final class SparseWeights extends Wrapper {
    private static final double INTERCEPT_PRIOR = 3;
    private static final double FACTOR_PRIOR = 0.1;

    private static final double DRIFT = 1e-5;

    /** A residual counts up to this many usual ones. */
    private static final double REACH = 6;

    private final Of design;
    private @Nullable Learned learned;

    /**
     * @param priors each filter's prior variance of a weight, in units of the label's noise
     * @param cap the most names that it holds
     */
    public record Of(Loss loss, List<Double> priors, int cap, Design base) implements Design.Around {

        @Override
        public Stage create() {
            return new SparseWeights(this);
        }

        @Override
        public Memo newMemo() {
            return new Summed(this);
        }
    }

    /** All that a key without terms does not need. */
    private static final class Learned implements Stored {
        private final SparseFilters names;
        private final EnsembleWeights mix;

        /** For each filter: its intercept, what it adds to a factor of 1, and their variances. */
        private final double[][] dense;

        private double usualResidual;
        private long events;

        Learned(Of design) {
            mix = new EnsembleWeights(design.priors.size() + 1);
            names = new SparseFilters(design.priors, design.cap);
            dense = new double[design.priors.size()][];
            Arrays.setAll(dense, filter -> new double[] {0, 0, INTERCEPT_PRIOR, FACTOR_PRIOR});
        }

        double[] shares() {
            double[] shares = new double[dense.length];
            Arrays.setAll(shares, mix::share);
            return shares;
        }

        @Override
        public void transfer(StateStream state) {
            mix.transfer(state);
            names.transfer(state);
            for (double[] filter : dense) {
                state.numbers(filter, 0, filter.length);
            }
            usualResidual = state.number(usualResidual);
            events = state.count(events);
        }
    }

    private static final class Summed extends Memo {
        private final Label label = new Label();
        private final Lookup lookup;

        /** Each filter's score, and then the base's. */
        private final double[] scores;

        /** The same when the event was first predicted. */
        private final double[] judged;

        private final double[] steps;
        private final double[] narrowings;

        /** The key's, or a fresh one if this is its first event with a term. */
        private @Nullable Learned learned;

        Summed(Of design) {
            super(design);
            int filters = design.priors.size();
            lookup = new Lookup(filters);
            scores = new double[filters + 1];
            judged = new double[filters + 1];
            steps = new double[filters];
            narrowings = new double[filters];
        }

        @Override
        public Notes notes() {
            return learned == null ? super.notes() : notesWith(judged.clone());
        }
    }

    private SparseWeights(Of design) {
        super(design.base.create());
        this.design = design;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Summed memo = (Summed) blank;
        double below = base.predict(input, earlier.base(0), memo.base(0)).score();
        Learned state = learned != null || input.terms().isEmpty() ? learned : new Learned(design);
        memo.learned = state;
        if (state == null) {
            return memo.of(input, below);
        }
        state.names.look(input.terms(), memo.lookup);
        for (int filter = 0; filter < state.dense.length; filter++) {
            double[] dense = state.dense[filter];
            memo.scores[filter] = dense[0] + (1 + dense[1]) * below + memo.lookup.sum(filter);
        }
        memo.scores[state.dense.length] = below;
        Vectors.copy(earlier.own().length == memo.judged.length ? earlier.own() : memo.scores, memo.judged);
        return memo.of(input, state.mix.mix(memo.judged));
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        Summed summed = (Summed) memo;
        Learned state = summed.learned;
        if (state == null) {
            return base.learn(memo.base(0), label);
        }
        if (!base.learn(memo.base(0), leftForBase(state, summed, label))) {
            return false;
        }
        learned = state;
        state.events++;
        state.mix.learn(summed.judged, memo.score(), design.loss, label, state.events);
        double limit =
                state.usualResidual > 0 ? Math.min(Limits.DEVIATIONS, REACH * state.usualResidual) : Limits.DEVIATIONS;
        for (int filter = 0; filter < state.dense.length; filter++) {
            learnFilter(filter, state.dense[filter], summed, label, limit);
        }
        state.names.learn(memo.input().terms(), summed.lookup, summed.steps, summed.narrowings);
        double residual = Math.min(limit, Math.abs(label.value() - memo.score()));
        state.usualResidual =
                Math.max(1e-6, state.usualResidual + (residual - state.usualResidual) / Math.min(100, state.events));
        return true;
    }

    /** What the terms explain is noise to the base, so it is taken out where a label can be divided so. */
    private Label leftForBase(Learned state, Summed memo, Label label) {
        if (!design.loss.dependsOnResidualOnly()) {
            return label;
        }
        double explained = 0;
        for (int filter = 0; filter < state.dense.length; filter++) {
            explained += state.mix.share(filter) * memo.lookup.sum(filter);
        }
        return memo.label.fillFrom(label, label.value() - explained, label.scoreLimit(), label.expert());
    }

    private void learnFilter(int filter, double[] dense, Summed memo, Label label, double limit) {
        Loss loss = design.loss;
        double score = memo.scores[filter];
        double below = memo.base(0).score();
        double pull;
        double curvature;
        if (loss.task() == Task.CLASSIFICATION) {
            double wrong = 1 / (1 + Math.exp(label.value() * score));
            pull = label.value() * wrong;
            curvature = wrong * (1 - wrong);
        } else if (loss.dependsOnResidualOnly()) {
            pull = Vectors.clamp(label.value() - score, -limit, limit);
            curvature = 1;
        } else {
            pull = -loss.slope(score, label.value());
            curvature = loss.curvature(score, label.value());
        }
        double variance = memo.lookup.variance(filter) + dense[2] + dense[3] * below * below;
        // Where a margin is badly wrong its curvature vanishes, and a full step would overshoot.
        double damping = loss.task() == Task.CLASSIFICATION ? Math.max(curvature, 0.1 * Math.abs(pull)) : curvature;
        double share = label.importance() / (1 + label.importance() * damping * variance);
        memo.steps[filter] = pull * share;
        memo.narrowings[filter] = curvature * share;
        for (int i = 0; i < 2; i++) {
            double gain = dense[2 + i] * (i == 0 ? 1 : below);
            dense[i] += memo.steps[filter] * gain;
            dense[2 + i] = Math.min(
                    INTERCEPT_PRIOR, Math.max(0, dense[2 + i] - memo.narrowings[filter] * gain * gain) + DRIFT);
        }
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        learned = state.optional(learned, () -> new Learned(design));
    }

    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        if (learned == null) {
            return below;
        }
        double[] shares = learned.shares();
        double intercept = 0;
        double factor = 1;
        for (int filter = 0; filter < shares.length; filter++) {
            intercept += shares[filter] * learned.dense[filter][0];
            factor += shares[filter] * learned.dense[filter][1];
        }
        learned.names.explain(shares, learned.events, below.times(factor, intercept));
        return below;
    }
}
