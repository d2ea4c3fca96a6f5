package io.otol.core.internal.paper;

import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.part.Domain;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;

/** The infimum of a round's loss over the domain, which D-Regret is measured against. */
public final class LeastLoss {
    private static final int BISECTIONS = 60;

    private final Problem problem;
    private final double radius;

    /** Whether any event with a feature can be fitted at no loss, or as near to none as one likes. */
    private final boolean fitsExactly;

    private final Buffer opposites = new Buffer();

    /** It has a buffer, so it belongs in a memo. */
    public LeastLoss(Problem problem) {
        this.problem = problem;
        radius = problem.domain().ballRadius();
        fitsExactly = (problem.loss() == Losses.squared() || problem.loss().equals(Losses.logistic()))
                && Double.isInfinite(radius)
                && !problem.blendsForecasters();
    }

    /** In the user's units, with the importance, and with the penalty if asked. */
    public double of(Input input, Label label, boolean penalised) {
        return fitsExactly && !penalised && input.squaredLength() > 0 ? 0 : search(input, label, penalised);
    }

    private double search(Input input, Label label, boolean penalised) {
        Loss loss = problem.loss();
        double target = label.unscaled();
        if (problem.blendsForecasters()) {
            double least = Double.POSITIVE_INFINITY;
            for (double forecast : input.features()) {
                least = Math.min(least, loss.value(input.unscale(forecast), target));
            }
            return label.importance() * least;
        }
        if (penalised && problem.staysInPlane() && input.squaredLength() > 0) {
            double score = scoreOnBall(input, label);
            return label.importance() * loss.value(score, target)
                    + problem.l2() * score * score / input.squaredLength();
        }
        double best = loss.bestScore(target);
        boolean reachesAll = Double.isInfinite(radius) && input.squaredLength() > 0;
        if (problem.hidden() == 0 && !reachesAll) {
            best = Double.isNaN(radius) ? nearestReachable(input, best) : nearestOnBall(input, best);
        }
        return label.importance() * loss.value(Vectors.clamp(best, -Double.MAX_VALUE, Double.MAX_VALUE), target);
    }

    private double nearestOnBall(Input input, double score) {
        double reach = input.squaredLength() == 0 ? 0 : input.scale() * radius * Math.sqrt(input.squaredLength());
        return Vectors.clamp(score, input.shift() - reach, input.shift() + reach);
    }

    private double nearestReachable(Input input, double score) {
        Domain domain = problem.domain();
        double[] opposite = opposites.ofLength(input.features().length);
        Vectors.combine(-1, input.features(), 0, input.features(), opposite);
        return Vectors.clamp(
                score,
                input.shift() - input.scale() * domain.support(opposite),
                input.shift() + input.scale() * domain.support(input.features()));
    }

    /** Writes the minimiser nearest to start and returns true, if there is a closed form. */
    boolean minimiser(Input input, Label label, double[] start, double[] minimiser) {
        if (!problem.staysInPlane()) {
            return false;
        }
        double[] features = input.features();
        double length = input.squaredLength();
        if (length == 0) {
            Vectors.combine(problem.l2() == 0 ? 1 : 0, start, 0, start, minimiser);
            return true;
        }
        double best = scoreOnBall(input, label);
        if (Double.isInfinite(best)) {
            return false;
        }
        // The part along the features is fixed by the best score; of the rest, keep what the ball and penalty allow.
        Vectors.combine(1, start, -Vectors.dot(start, features) / length, features, minimiser);
        double leeway = problem.l2() > 0 ? 0 : Math.sqrt(Math.max(0, radius * radius - best * best / length));
        double rest = Vectors.norm(minimiser);
        Vectors.combine(rest > leeway ? leeway / rest : 1, minimiser, best / length, features, minimiser);
        return true;
    }

    /** The score of the minimiser on a ball, in the learner's units. With a penalty the minimiser is a multiple of x. */
    private double scoreOnBall(Input input, Label label) {
        Loss loss = problem.loss();
        double reach = radius * Math.sqrt(input.squaredLength());
        double far = Vectors.clamp(loss.bestScore(label.value()), -reach, reach);
        if (problem.l2() == 0) {
            return far;
        }
        double pull = problem.l2() / input.squaredLength();
        double affordable = Math.sqrt(label.importance() * loss.value(0, label.value()) / pull);
        far = Vectors.clamp(far, -affordable, affordable);
        double near = 0;
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = (near + far) / 2;
            double slope = label.importance() * loss.slope(middle, label.value()) + 2 * pull * middle;
            if (slope * (far - near) < 0) {
                near = middle;
            } else {
                far = middle;
            }
        }
        return (near + far) / 2;
    }
}
