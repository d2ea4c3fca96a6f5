package io.otol.core.internal.sparse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.codec.StateStream.Stored;
import io.otol.core.internal.ensemble.EnsembleWeights;
import io.otol.core.internal.feature.Term;
import io.otol.core.internal.math.Evidence;
import io.otol.core.internal.math.Ewma;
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
 * Adds the weights of an event's terms to its base's score. Each filter is a Bayesian regression with a diagonal covariance, over the terms, an
 * intercept and that score; ML-Poly mixes the filters and the base alone. Until a key meets a term, it does nothing.
 *
 * <p>A classifier also weighs pairs of categories. Its base leans on the latest labels, which may say much of the same visitor and nothing of
 * the next, so it keeps the mix and the factors of a {@link Streak} apart from the others.
 */
public final class SparseWeights extends Wrapper {
    /** A residual counts up to this many usual ones. */
    private static final double REACH = 6;

    /** MacKay's π/8: an uncertain margin stands for a probability nearer one half. */
    private static final double MODERATION = Math.PI / 8;

    /** Where a margin is badly wrong its curvature vanishes. It is then at least this share of the pull, or the step would overshoot. Moderation does as much for one event's weight. */
    private static final double DAMPING = 0.03;

    /** Of the base's mean score, in events. */
    private static final double CENTRE_MEMORY = 10_000;

    private final Of design;
    private @Nullable Learned learned;

    /**
     * @param priors one for each filter, with any that have pairs last
     * @param cap the most names that it holds, and the most pairs. A power of two if there are any of those
     */
    public record Of(Loss loss, List<Prior> priors, int cap, Design base) implements Design.Around {
        private boolean classifies() {
            return loss.task() == Task.CLASSIFICATION;
        }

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
        private final boolean classifies;
        private final SparseFilters names;
        private final BaseWeights[] bases;

        /** By context. The base alone is the last member. */
        private final EnsembleWeights[] mixes;

        private double usualResidual;
        private long events;

        // Only a classifier uses these.
        private final PairWeights pairs;
        private final PairChoice choice = new PairChoice();
        private final Streak streak = new Streak();

        /** The base's mean score. A factor changes around it, since a diagonal filter could not tell a far score from its intercept. */
        private double centre;

        /** @param trustsBase for a base that has learned before, until the filters have shown themselves better */
        Learned(Of design, boolean trustsBase) {
            classifies = design.classifies();
            int filters = design.priors.size();
            names = new SparseFilters(design.priors, design.cap, classifies);
            pairs = new PairWeights(design.priors, design.cap);
            bases = new BaseWeights[filters];
            Arrays.setAll(bases, filter -> new BaseWeights(classifies));
            mixes = new EnsembleWeights[classifies ? 2 : 1];
            Arrays.setAll(
                    mixes,
                    context -> trustsBase
                            ? EnsembleWeights.favouring(filters, filters + 1)
                            : new EnsembleWeights(filters + 1));
        }

        @Override
        public void transfer(StateStream state) {
            Arrays.stream(mixes).forEach(mix -> mix.transfer(state));
            names.transfer(state);
            Arrays.stream(bases).forEach(weights -> weights.transfer(state));
            usualResidual = state.number(usualResidual);
            events = state.count(events);
            if (classifies) {
                pairs.transfer(state);
                choice.transfer(state);
                streak.transfer(state);
                centre = state.number(centre);
            }
        }
    }

    private static final class Summed extends Memo {
        private final Label label = new Label();
        private final Lookup lookup;
        private final Steps steps;

        /** Each filter's score, and then the base's. */
        private final double[] scores;

        /** The same when the event was first predicted. */
        private final double[] judged;

        /** Of each filter's score, before any moderation. */
        private final double[] variances;

        /** 1 if the event went on with a streak when it was first predicted, and else 0. */
        private int context;

        /** The key's, or a fresh one if this is its first event with a term. */
        private @Nullable Learned learned;

        Summed(Of design) {
            super(design);
            int filters = design.priors.size();
            lookup = new Lookup(filters);
            steps = new Steps(filters);
            scores = new double[filters + 1];
            judged = new double[filters + 1];
            variances = new double[filters];
        }

        @Override
        public Notes notes() {
            if (learned == null) {
                return super.notes();
            }
            // One more number marks a streak.
            return notesWith(Arrays.copyOf(judged, judged.length + context));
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
        List<Term> terms = input.terms();
        Learned state = learned != null || terms.isEmpty()
                ? learned
                : new Learned(design, design.classifies() && input.round() > 1);
        memo.learned = state;
        if (state == null) {
            return memo.of(input, below);
        }
        state.names.look(terms, memo.lookup);
        int beyond = earlier.own().length - memo.judged.length;
        memo.context = 0;
        if (state.classifies) {
            state.choice.choose(terms, memo.lookup);
            state.pairs.look(memo.lookup);
            memo.context = beyond > 0 || (beyond < 0 && state.streak.goesOn(terms)) ? 1 : 0;
        }
        for (int filter = 0; filter < state.bases.length; filter++) {
            BaseWeights own = state.bases[filter];
            memo.variances[filter] = memo.lookup.variance(filter) + own.variance(memo.context, below - state.centre);
            memo.scores[filter] = moderation(filter, memo.variances[filter])
                    * (own.intercept()
                            + design.priors.get(filter).factor() * below
                            + own.change(memo.context) * (below - state.centre)
                            + memo.lookup.sum(filter));
        }
        memo.scores[state.bases.length] = below;
        System.arraycopy(beyond < 0 ? memo.scores : earlier.own(), 0, memo.judged, 0, memo.judged.length);
        return memo.of(input, state.mixes[memo.context].mix(memo.judged));
    }

    /** A base's margin has been moderated already. */
    private double moderation(int filter, double variance) {
        return design.classifies() && design.priors.get(filter).factor() == 0
                ? 1 / Math.sqrt(1 + MODERATION * variance)
                : 1;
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
        state.mixes[summed.context].learn(summed.judged, memo.score(), design.loss, label, state.events);
        double limit =
                state.usualResidual > 0 ? Math.min(Limits.DEVIATIONS, REACH * state.usualResidual) : Limits.DEVIATIONS;
        for (int filter = 0; filter < state.bases.length; filter++) {
            learnFilter(filter, state, summed, label, limit);
        }
        List<Term> terms = memo.input().terms();
        if (state.classifies) {
            state.streak.add(terms, summed.lookup, state.events);
            state.pairs.learn(summed.lookup, summed.steps);
            state.centre =
                    Ewma.over(state.centre, memo.base(0).score(), Math.min(CENTRE_MEMORY, (double) state.events));
        }
        state.names.learn(terms, summed.lookup, summed.steps);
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
        for (int filter = 0; filter < state.bases.length; filter++) {
            explained += state.mixes[0].share(filter) * memo.lookup.sum(filter);
        }
        return memo.label.fillFrom(label, label.value() - explained, label.scoreLimit(), label.expert());
    }

    private void learnFilter(int filter, Learned state, Summed memo, Label label, double limit) {
        Loss loss = design.loss;
        double score = memo.scores[filter];
        double variance = memo.variances[filter];
        double pull;
        double curvature;
        double damping = 0;
        double evidence = 1;
        if (state.classifies) {
            double wrong = 1 / (1 + Math.exp(label.value() * score));
            double moderation = moderation(filter, variance);
            pull = moderation * label.value() * wrong;
            curvature = moderation * moderation * wrong * (1 - wrong);
            damping = Math.max(0, label.importance() - (moderation < 1 ? 1 : 0)) * DAMPING * Math.abs(pull);
            evidence = Evidence.ofChance(wrong);
            if (filter == state.pairs.first) {
                state.choice.learn(
                        memo.input().terms(),
                        memo.lookup,
                        filter,
                        label.importance() * pull,
                        label.importance() * curvature);
            }
        } else if (loss.dependsOnResidualOnly()) {
            pull = Vectors.clamp(label.value() - score, -limit, limit);
            curvature = 1;
        } else {
            pull = -loss.slope(score, label.value());
            curvature = loss.curvature(score, label.value());
        }
        double share = label.importance() / (1 + Math.max(label.importance() * curvature, damping) * variance);
        memo.steps.set(
                filter,
                pull * share,
                curvature * share,
                evidence * design.priors.get(filter).drift());
        state.bases[filter].learn(
                memo.context, memo.base(0).score() - state.centre, pull * share, curvature * share, evidence);
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        learned = state.optional(learned, () -> new Learned(design, false));
    }

    /** For an event that is in no streak. */
    @Override
    public Explanation explain(Shape shape) {
        Explanation below = base.explain(shape);
        if (learned == null) {
            return below;
        }
        double[] shares = new double[learned.bases.length];
        Arrays.setAll(shares, learned.mixes[0]::share);
        double intercept = 0;
        double factor = 1;
        for (int filter = 0; filter < shares.length; filter++) {
            BaseWeights own = learned.bases[filter];
            intercept += shares[filter] * (own.intercept() - own.change(0) * learned.centre);
            factor += shares[filter] * (design.priors.get(filter).factor() - 1 + own.change(0));
        }
        learned.names.explain(shares, learned.events, below.times(factor, intercept));
        return below.leavingOut("pairs", !learned.pairs.isEmpty())
                .leavingOut("uncertainty", learned.classifies)
                .leavingOut("streaks", learned.classifies);
    }
}
