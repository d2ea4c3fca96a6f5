package io.otol.core.internal.paper;

import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Label;
import io.otol.core.part.Experts;
import io.otol.core.part.Loss;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/**
 * One round of any of the paper's algorithms. {@link #literally} is the round as the paper writes it, for any model,
 * domain, step and expert. {@link #onScalars} is the same for a first-order step of a linear model on a centred ball.
 */
final class Update {
    /** Its square must fit in a double. */
    private static final double STEEPEST = 1e100;

    private static final double LARGEST_SQUARED_NORM = Limits.VALUE * Limits.VALUE;

    private final Method method;
    private final Problem problem;
    private final Loss loss;
    private final double l2;
    private final double radius;
    private final Trust trust;

    /** That of a gradient step, for {@link #onScalars}. */
    private final @Nullable StepSize pace;

    private final boolean scalar;
    private final Buffer experts = new Buffer();
    private final Buffer gradients = new Buffer();
    private final Buffer candidates = new Buffer();

    Update(Method method) {
        this.method = method;
        problem = method.problem();
        loss = problem.loss();
        l2 = problem.l2();
        radius = problem.domain().ballRadius();
        trust = method.trust();
        pace = method.step() instanceof GradientStep gradient ? gradient.pace() : null;
        scalar = problem.staysInPlane()
                && method.theorem() == null
                && (method.step() == null || pace != null)
                && (trust == Trust.NONE || method.expertSource().equals(Experts.construct()));
    }

    /** Returns false, with nothing changed, if the update would diverge. */
    boolean apply(Tempered learner, RoundLoss round, Label label) {
        round.reveal(label, learner.weights.length, sensitivity(learner.weights, round));
        return scalar ? onScalars(learner, round) : literally(learner, round);
    }

    private double sensitivity(double[] weights, RoundLoss round) {
        if (problem.hidden() == 0) {
            return round.input().squaredLength();
        }
        double[] gradient = gradients.ofLength(weights.length);
        round.networkGradient(weights, gradient);
        return Vectors.dot(gradient, gradient);
    }

    private boolean literally(Tempered learner, RoundLoss round) {
        double[] weights = learner.weights;
        double[] expert = experts.ofLength(weights.length);
        double[] gradient = gradients.ofLength(weights.length);
        double[] next = candidates.ofLength(weights.length);

        boolean hasExpert = trust != Trust.NONE;
        if (hasExpert) {
            Vectors.copy(learner.expert, expert);
            method.expertSource().propose(round, weights, expert);
            problem.domain().project(expert);
            if (diverges(expert, round)) {
                return false;
            }
        }
        if (learner.guarantee != null) {
            // The proofs bound the gradient here too.
            round.gradient(weights, gradient);
            round.gradient(learner.expert, gradient);
        }

        Step step = method.step();
        boolean reflected = false;
        if (step == null) {
            Vectors.copy(expert, next);
        } else {
            double u = round.interpolation();
            Vectors.combine(u, weights, 1 - u, u == 1 ? weights : expert, next);
            round.gradient(next, gradient);
            if (!(Vectors.norm(gradient) <= STEEPEST)) {
                return false;
            }
            Norm norm = step.candidate(learner, round, gradient, next);
            reflected = trust == Trust.ADJUST && round.adjust.reflect(next, learner.expert, expert, norm);
            if (norm != null) {
                problem.domain().project(next, norm);
            } else if (!step.staysInDomain()) {
                problem.domain().project(next);
            }
        }
        // A geometry has already taken in the gradient, and its steps are bounded by their own size.
        if (learner.geometry == null && diverges(next, round)) {
            return false;
        }

        if (learner.guarantee != null) {
            learner.guarantee.record(learner, round, expert);
        }
        if (hasExpert) {
            learner.path.add(Vectors.squaredDistance(expert, learner.expert), reflected);
            Vectors.copy(expert, learner.expert);
        }
        if (step instanceof BlendStep) {
            learner.observeSpread(gradient, round.round());
        }
        Vectors.copy(next, weights);
        return true;
    }

    private static boolean diverges(double[] point, RoundLoss round) {
        return !Limits.usable(Vectors.norm(point)) || round.diverges(round.scoreOf(point, round.features()));
    }

    /**
     * Everything lies in the span of the weights w, the features x and δ = w − the previous expert, so the round is a
     * few dot products, scalar algebra, and one pass that writes.
     */
    private boolean onScalars(Tempered learner, RoundLoss round) {
        double step = pace == null ? 0 : pace.at(round);
        boolean scales = radius < Double.POSITIVE_INFINITY || l2 > 0;
        double ww = scales ? Vectors.dot(learner.weights, learner.weights) : 0;
        return trust == Trust.NONE
                ? descend(learner, round, step, ww, round.score())
                : temper(learner, round, step, ww, round.score());
    }

    private boolean descend(Tempered learner, RoundLoss round, double step, double ww, double wx) {
        double xx = round.squaredLength();
        double nextW = 1 - 2 * step * l2;
        double nextX = -step * round.importance() * loss.slope(wx, round.target());
        double squaredNorm = nextW * nextW * ww + nextX * (2 * nextW * wx + nextX * xx);
        double shrink = shrink(squaredNorm);
        if (!(squaredNorm * shrink * shrink <= LARGEST_SQUARED_NORM)
                || round.diverges(shrink * (nextW * wx + nextX * xx))) {
            return false;
        }
        if (shrink * nextW == 1) {
            Vectors.add(shrink * nextX, round.features(), learner.weights);
        } else {
            Vectors.combine(shrink * nextW, learner.weights, shrink * nextX, round.features(), learner.weights);
        }
        return true;
    }

    private boolean temper(Tempered learner, RoundLoss round, double step, double ww, double wx) {
        double[] w = learner.weights;
        double[] previous = learner.expert;
        double[] x = round.features();
        double xx = round.squaredLength();
        // One pass for all three, which then hide each other's wait for their sums.
        double dd = 0;
        double dx = 0;
        double dw = 0;
        for (int i = 0; i < w.length; i++) {
            double delta = w[i] - previous[i];
            dd += delta * delta;
            dx += delta * x[i];
            dw += delta * w[i];
        }

        round.construct.inPlane(round, ww, wx);
        double expertW = round.construct.alongWeights();
        double expertX = round.construct.alongFeatures();
        // The expert's move is moveW·w + expertX·x + δ.
        double moveW = expertW - 1;
        double moveDotW = moveW * ww + expertX * wx + dw;
        double moveDotX = moveW * wx + expertX * xx + dx;
        double moveDotDelta = moveW * dw + expertX * dx + dd;
        double squaredMove = moveW * moveDotW + expertX * moveDotX + moveDotDelta;

        double nextW = expertW;
        double nextX = expertX;
        if (trust != Trust.FULL) {
            double u = round.interpolation();
            double atW = 1 + (1 - u) * moveW;
            double atX = (1 - u) * expertX;
            double slope = round.importance() * loss.slope(atW * wx + atX * xx, round.target());
            nextW = 1 - 2 * step * l2 * atW;
            nextX = -step * (slope + 2 * l2 * atX);
        }
        boolean reflected = trust == Trust.ADJUST
                && Adjust.performance(nextW - 1 - moveW / 2, nextX - expertX / 2, moveDotW, moveDotX, moveDotDelta) < 0;
        double nextDelta = 0;
        if (reflected) {
            nextW = expertW + 1 - nextW;
            nextX = expertX - nextX;
            nextDelta = -1;
        }

        double squaredNorm = nextW * nextW * ww
                + nextX * (2 * nextW * wx + nextX * xx)
                + nextDelta * (2 * (nextW * dw + nextX * dx) - dd);
        double shrink = shrink(squaredNorm);
        if (!(squaredNorm * shrink * shrink <= LARGEST_SQUARED_NORM && squaredMove <= LARGEST_SQUARED_NORM)
                || round.diverges(shrink * (nextW * wx + nextX * xx + nextDelta * dx))
                || round.diverges(expertW * wx + expertX * xx)) {
            return false;
        }
        if (squaredMove < 1e-6 * (dd + moveW * moveW * ww)) {
            squaredMove = measureMove(moveW, w, expertX, x, previous);
        }
        learner.path.add(squaredMove, reflected);
        double alongW = shrink * nextW;
        double alongX = shrink * nextX;
        double alongDelta = shrink * nextDelta;
        for (int i = 0; i < w.length; i++) {
            double weight = w[i];
            double feature = x[i];
            double delta = weight - previous[i];
            previous[i] = expertW * weight + expertX * feature;
            w[i] = alongW * weight + alongX * feature + alongDelta * delta;
        }
        return true;
    }

    /** For when the terms of the move nearly cancel, and its dot products would keep few digits. */
    private static double measureMove(double alongW, double[] w, double alongX, double[] x, double[] previous) {
        double sum = 0;
        for (int i = 0; i < w.length; i++) {
            double move = alongW * w[i] + alongX * x[i] + (w[i] - previous[i]);
            sum += move * move;
        }
        return sum;
    }

    private double shrink(double squaredNorm) {
        return squaredNorm > radius * radius ? radius / Math.sqrt(squaredNorm) : 1;
    }
}
