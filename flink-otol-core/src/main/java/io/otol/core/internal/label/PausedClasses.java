package io.otol.core.internal.label;

import static java.util.Objects.requireNonNull;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.score.ClassProbabilities;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Findings;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Wrapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Remembers the classes that have stopped coming, which learners that follow drift forget. Naive Bayes on their {@link ClassProfile}s claims an
 * event that is far more like one of those than like any other class. Such claims count as far as they have come true.
 */
public final class PausedClasses extends Wrapper {
    /** The logarithm of how many times less likely a class is while it pauses. */
    private static final double UNLIKELY = 4;

    /** The paused classes claim an event once they are so likely together. */
    private static final double SURE = 0.8;

    /** The trust starts as if so many claims had come true, and one had not. */
    private static final double HEAD_START = 4;

    /** Of the trust, in claims. */
    private static final double MEMORY = 100;

    /** By the position of the class. */
    private final List<ClassProfile> profiles = new ArrayList<>();

    /** The share of the claims' likelihood that the profiles have earned, as by expectation-maximisation. */
    private double trust = HEAD_START / (HEAD_START + 1);

    private long claims;

    public record Of(Design base) implements Design.Around {
        @Override
        public Stage create() {
            return new PausedClasses(this);
        }

        @Override
        public Memo newMemo() {
            return new Recalled(this);
        }
    }

    private static final class Recalled extends Memo implements Findings.Classes {
        private final Findings.Classes below = requireNonNull(base(0).find(Findings.Classes.class));
        private final Buffer variances = new Buffer();
        private ClassProbabilities probabilities = ClassProbabilities.NONE;

        /** By naive Bayes; empty unless it claims the event. */
        private double[] claim = {};

        Recalled(Design design) {
            super(design);
        }

        @Override
        public ClassProbabilities probabilities() {
            return probabilities;
        }
    }

    private PausedClasses(Of design) {
        super(design.base.create());
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        Recalled memo = (Recalled) blank;
        base.predict(input, earlier.base(0), memo.base(0));
        ClassProbabilities said = memo.below.probabilities();
        memo.claim = claim(input, memo);
        if (memo.claim.length > 0) {
            double[] mixed = said.model().clone();
            Vectors.scale(1 - trust, mixed);
            for (int position = 0; position < memo.claim.length; position++) {
                mixed[position] += trust * memo.claim[position];
            }
            said = new ClassProbabilities(said.classes(), mixed, said.shadow(), said.last());
        }
        memo.probabilities = said;
        return memo.of(input, said.highest());
    }

    private double[] claim(Input input, Recalled memo) {
        if (!hasAnyPaused(input.round())) {
            return new double[0];
        }
        double[] features = input.features();
        double[] shared = memo.variances.ofLength(features.length);
        List<ClassProfile> known =
                profiles.stream().filter(ClassProfile::isKnown).toList();
        Arrays.fill(shared, 0);
        for (ClassProfile profile : known) {
            for (int slot = 0; slot < shared.length; slot++) {
                shared[slot] += profile.variance(slot) / known.size();
            }
        }
        double[] chances = profiles.stream()
                .mapToDouble(profile ->
                        profile.logLikelihood(features, shared) - (profile.hasPaused(input.round()) ? UNLIKELY : 0))
                .toArray();
        double best = Arrays.stream(chances).max().orElseThrow();
        Arrays.setAll(chances, position -> Math.exp(chances[position] - best));
        Vectors.scale(1 / Arrays.stream(chances).sum(), chances);
        double paused = 0;
        for (int position = 0; position < chances.length; position++) {
            paused += profiles.get(position).hasPaused(input.round()) ? chances[position] : 0;
        }
        return paused >= SURE ? chances : new double[0];
    }

    @Override
    public boolean learn(Memo predicted, Label label) {
        Recalled memo = (Recalled) predicted;
        if (!base.learn(memo.base(0), label)) {
            return false;
        }
        List<String> classes = memo.probabilities.classes();
        int known = classes.indexOf(label.className());
        int position = known >= 0 ? known : classes.size();
        if (position < memo.claim.length && label.importance() > 0) {
            double earned = trust * memo.claim[position] / memo.probabilities.model()[position];
            trust += (earned - trust) / Math.min(MEMORY, ++claims + HEAD_START + 1);
            trust = Vectors.clamp(trust, 1 / MEMORY, 1 - 1 / MEMORY);
        }
        while (profiles.size() <= position) {
            profiles.add(new ClassProfile());
        }
        if (label.importance() > 0) {
            profiles.get(position).add(memo.input().features(), memo.input().round());
        }
        return true;
    }

    @Override
    public void transfer(StateStream state) {
        base.transfer(state);
        state.each(profiles, ClassProfile::new, state::part);
        trust = state.number(trust);
        claims = state.count(claims);
    }

    @Override
    public Explanation explain(Shape shape) {
        long latest = profiles.stream().mapToLong(ClassProfile::last).max().orElse(0);
        return base.explain(shape).leavingOut("paused classes", hasAnyPaused(latest));
    }

    private boolean hasAnyPaused(long round) {
        return profiles.stream().anyMatch(profile -> profile.hasPaused(round));
    }
}
