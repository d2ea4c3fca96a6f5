package io.otol.core.internal.paper;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.stage.Widenable;
import io.otol.core.part.Experts;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A theorem's bound on D-Regret as the stream goes, and the watch on its assumptions. */
final class Guarantee extends Widenable {
    private static final double ROUNDING = 1 + 1e-9;

    private final Theorem theorem;

    /** What the experts may have lost against each round's minimiser: measured, or bounded by Construct's lemma. */
    private double expertSlack;

    private double largestMirrorGradient;
    private @Nullable String broken;

    Guarantee(Theorem theorem) {
        this.theorem = theorem;
    }

    @Nullable
    String broken() {
        return broken;
    }

    private void breaks(String reason) {
        if (broken == null) {
            broken = reason;
        }
    }

    Guarantee widened(boolean hadWeights) {
        Guarantee copy = copy();
        if (hadWeights) {
            copy.breaks("a new feature changed the domain");
        }
        return copy;
    }

    void record(Iterates learner, Method method, RoundLoss round, double[] expert) {
        double bound = theorem.gradientBound();
        double steepest = Math.sqrt(round.steepest());
        if (steepest > bound * ROUNDING) {
            breaks("event " + round.round() + " had a gradient of norm " + (float) steepest
                    + ", above --gradient-bound " + bound);
        }
        if (round.label().isLate()) {
            breaks("a label came late, and the theorem has each label before the next prediction");
        }
        if (method.trust() == Trust.ADJUST && method.expertSource().equals(Experts.construct())) {
            int count = method.innerSteps().iterations.at(round.round());
            expertSlack += theorem.needsStrongConvexity()
                    ? bound * bound * (1 + Math.log(count)) / (theorem.l2() * count)
                    : 1.5 * bound * theorem.domain().diameter(expert.length) / Math.sqrt(count);
        } else {
            expertSlack += Math.max(
                    0, round.value(expert) - round.leastLoss.of(round.input(), round.label(), theorem.l2() > 0));
        }
        largestMirrorGradient = Math.max(largestMirrorGradient, theorem.mirror().gradientNorm(learner.weights));
    }

    double bound(Iterates learner, long rounds) {
        if (broken != null || rounds == 0) {
            return Double.NaN;
        }
        int size = learner.weights.length;
        double g = theorem.gradientBound();
        double d = theorem.domain().diameter(size);
        double path = learner.path.length();
        double step = theorem.step().at(1, size);
        double root = Math.sqrt((double) rounds);
        double tempered = g * path - theorem.l2() * learner.path.squaredLength() + expertSlack;
        return switch (theorem.stepKind()) {
            case NONE -> g * path + expertSlack;
            case GRADIENT ->
                theorem.trust() == Trust.ADJUST
                        ? g * path + 1.5 * g * d * root + Math.max(3 * g * d * root, expertSlack)
                        : (d * d + 2 * d * path) / (2 * step) + step * g * g * rounds / 2 + expertSlack;
            case MIRROR ->
                (theorem.mirror().range(theorem.domain(), size) + largestMirrorGradient * path) / step
                        + step * g * g * rounds / 2
                        + expertSlack;
            case NEWTON -> tempered + 2 * (g * g / theorem.l2() + g * d) * size * (1 + Math.log((double) rounds));
            case ADAGRAD ->
                tempered + Math.sqrt(2) * d * (1 + rootTrace(requireNonNull(learner.geometry), theorem.epsilon(size)));
        };
    }

    /** Tr((Σ gradient·gradientᵀ)^½). */
    private static double rootTrace(Geometry geometry, double epsilon) {
        return Arrays.stream(geometry.eigenvalues())
                .map(value -> Math.sqrt(Math.max(0, value - epsilon)))
                .sum();
    }

    /** @param guarantee null where the settings have no theorem: a stored one is then passed over */
    static void transfer(@Nullable Guarantee guarantee, StateStream state) {
        long hash = guarantee == null ? 0 : guarantee.theorem.settingsHash();
        boolean isStored = state.flag(guarantee != null);
        boolean isSame = isStored && state.bits(hash) == hash;
        if (isStored) {
            double slack = state.number(guarantee == null ? 0 : guarantee.expertSlack);
            double gradient = state.number(guarantee == null ? 0 : guarantee.largestMirrorGradient);
            String reason = state.text(guarantee == null ? "" : requireNonNullElse(guarantee.broken, ""));
            if (guarantee != null) {
                guarantee.expertSlack = slack;
                guarantee.largestMirrorGradient = gradient;
                guarantee.broken = reason.isEmpty() ? null : reason;
            }
        }
        if (guarantee != null && !isSame) {
            guarantee.breaks("the settings changed since the first event");
        }
    }
}
