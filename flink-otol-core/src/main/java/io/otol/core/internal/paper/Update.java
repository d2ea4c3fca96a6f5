package io.otol.core.internal.paper;

import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Label;
import io.otol.core.part.Experts;
import io.otol.core.part.Loss;
import io.otol.core.part.Norm;
import org.jspecify.annotations.Nullable;

/**
 * One round of any of the paper's algorithms. {@link #literally} is the round as the paper writes it, for any model,
 * domain, step and expert. {@link #onScalars} is the same for a first-order step of a linear model on a centred ball.
 */
final class Update extends RoundLoss {
    /** Its square must fit in a double. */
    private static final double STEEPEST = 1e100;

    private static final double LARGEST_SQUARED_NORM = Limits.VALUE * Limits.VALUE;

    private final Method method;
    private final Construct construct;
    private final Adjust adjust = new Adjust();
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

    Update(Design design, Method method) {
        super(design, method.problem(), method.theorem() != null);
        this.method = method;
        construct = new Construct(method);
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
    boolean apply(Iterates learner, @Nullable Guarantee guarantee, Label label) {
        reveal(label, learner.weights.length, sensitivity(learner.weights));
        return scalar ? onScalars(learner) : literally(learner, guarantee);
    }

    private double sensitivity(double[] weights) {
        if (problem.hidden() == 0) {
            return input().squaredLength();
        }
        double[] gradient = gradients.ofLength(weights.length);
        networkGradient(weights, gradient);
        return Vectors.dot(gradient, gradient);
    }

    private boolean literally(Iterates learner, @Nullable Guarantee guarantee) {
        double[] weights = learner.weights;
        double[] expert = experts.ofLength(weights.length);
        double[] gradient = gradients.ofLength(weights.length);
        double[] next = candidates.ofLength(weights.length);

        boolean hasExpert = trust != Trust.NONE;
        if (hasExpert) {
            Vectors.copy(learner.expert, expert);
            method.expertSource().propose(this, weights, expert);
            problem.domain().project(expert);
            if (diverges(expert)) {
                return false;
            }
        }
        if (guarantee != null) {
            // The proofs bound the gradient here too.
            gradient(weights, gradient);
            gradient(learner.expert, gradient);
        }

        Step step = method.step();
        boolean reflected = false;
        if (step == null) {
            Vectors.copy(expert, next);
        } else {
            double u = interpolation();
            Vectors.combine(u, weights, 1 - u, u == 1 ? weights : expert, next);
            gradient(next, gradient);
            if (!(Vectors.norm(gradient) <= STEEPEST)) {
                return false;
            }
            Norm norm = step.candidate(learner, this, gradient, next);
            reflected = trust == Trust.ADJUST && adjust.reflect(next, learner.expert, expert, norm);
            if (norm != null) {
                problem.domain().project(next, norm);
            } else if (!step.staysInDomain()) {
                problem.domain().project(next);
            }
        }
        // A geometry has already taken in the gradient, and its steps are bounded by their own size.
        if (learner.geometry == null && diverges(next)) {
            return false;
        }

        if (guarantee != null) {
            guarantee.record(learner, method, this, expert);
        }
        if (hasExpert) {
            learner.path.add(Vectors.squaredDistance(expert, learner.expert), reflected);
            Vectors.copy(expert, learner.expert);
        }
        if (step instanceof BlendStep) {
            learner.setSquaredSpread(
                    BlendStep.squaredSpreadAfter(learner.squaredSpread, BlendStep.spread(gradient), round()));
        }
        Vectors.copy(next, weights);
        return true;
    }

    private boolean diverges(double[] point) {
        return !Limits.usable(Vectors.norm(point)) || diverges(scoreOf(point, features()));
    }

    /**
     * Everything lies in the span of the weights w, the features x and δ = w − the previous expert, so the round is a
     * few dot products, scalar algebra, and one pass that writes.
     */
    private boolean onScalars(Iterates learner) {
        double step = pace == null ? 0 : pace.at(this);
        boolean scales = radius < Double.POSITIVE_INFINITY || l2 > 0;
        double ww = scales ? Vectors.dot(learner.weights, learner.weights) : 0;
        return trust == Trust.NONE ? descend(learner, step, ww, score()) : temper(learner, step, ww, score());
    }

    private boolean descend(Iterates learner, double step, double ww, double wx) {
        double xx = squaredLength();
        double nextW = 1 - 2 * step * l2;
        double nextX = -step * importance() * loss.slope(wx, target());
        double squaredNorm = nextW * nextW * ww + nextX * (2 * nextW * wx + nextX * xx);
        double shrink = shrink(squaredNorm);
        if (!(squaredNorm * shrink * shrink <= LARGEST_SQUARED_NORM) || diverges(shrink * (nextW * wx + nextX * xx))) {
            return false;
        }
        if (shrink * nextW == 1) {
            Vectors.add(shrink * nextX, features(), learner.weights);
        } else {
            Vectors.combine(shrink * nextW, learner.weights, shrink * nextX, features(), learner.weights);
        }
        return true;
    }

    private boolean temper(Iterates learner, double step, double ww, double wx) {
        double[] w = learner.weights;
        double[] previous = learner.expert;
        double[] x = features();
        double xx = squaredLength();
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

        construct.inPlane(this, ww, wx);
        double expertW = construct.alongWeights();
        double expertX = construct.alongFeatures();
        // The expert's move is moveW·w + expertX·x + δ.
        double moveW = expertW - 1;
        double moveDotW = moveW * ww + expertX * wx + dw;
        double moveDotX = moveW * wx + expertX * xx + dx;
        double moveDotDelta = moveW * dw + expertX * dx + dd;
        double squaredMove = moveW * moveDotW + expertX * moveDotX + moveDotDelta;

        double nextW = expertW;
        double nextX = expertX;
        if (trust != Trust.FULL) {
            double u = interpolation();
            double atW = 1 + (1 - u) * moveW;
            double atX = (1 - u) * expertX;
            double slope = importance() * loss.slope(atW * wx + atX * xx, target());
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
                || diverges(shrink * (nextW * wx + nextX * xx + nextDelta * dx))
                || diverges(expertW * wx + expertX * xx)) {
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

    @Override
    public void construct(double[] start, double[] mean) {
        construct.mean(this, start, mean);
        noteGradient(construct.steepest());
    }

    @Override
    public void descend(double[] start, double[] last) {
        construct.last(this, start, last);
    }

    @Override
    public double gaussian(int index) {
        return Network.gaussian(method.draws(), input().randomSeed(), round(), index);
    }

    /** The predictor's share in the point where the gradient is taken; the expert has the rest. */
    double interpolation() {
        return method.trust() == Trust.INTERPOLATE ? method.draws().uniform(input().randomSeed(), round(), 0) : 1;
    }
}
