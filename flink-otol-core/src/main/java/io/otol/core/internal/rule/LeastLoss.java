package io.otol.core.internal.rule;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Domain;
import io.otol.core.part.Loss;

/** The infimum of a round's loss over the domain, which D-Regret is measured against. */
public final class LeastLoss {
    private static final int BISECTIONS = 60;

    private LeastLoss() {}

    /** In the user's units, with the importance, and with the penalty if asked. */
    public static double of(Recipe recipe, Round round, boolean penalised) {
        Loss loss = recipe.loss();
        double label = round.userLabel;
        if (recipe.blendsForecasters()) {
            double least = Double.POSITIVE_INFINITY;
            for (double forecast : round.features) {
                least = Math.min(least, loss.value(round.shift + round.scale * forecast, label));
            }
            return round.importance * least;
        }
        if (penalised && recipe.staysInPlane() && round.squaredLength > 0) {
            double score = scoreOnBall(recipe, round);
            return round.importance * loss.value(score, label) + recipe.l2() * score * score / round.squaredLength;
        }
        double best = loss.bestScore(label);
        double radius = recipe.domain().ballRadius();
        boolean reachesAll = Double.isInfinite(radius) && round.squaredLength > 0;
        if (recipe.hidden() == 0 && !reachesAll) {
            best = Double.isNaN(radius)
                    ? nearestReachable(recipe.domain(), round, best)
                    : nearestOnBall(radius, round, best);
        }
        return round.importance * loss.value(Vectors.clamp(best, -Double.MAX_VALUE, Double.MAX_VALUE), label);
    }

    private static double nearestOnBall(double radius, Round round, double score) {
        double reach = round.squaredLength == 0 ? 0 : round.scale * radius * Math.sqrt(round.squaredLength);
        return Vectors.clamp(score, round.shift - reach, round.shift + reach);
    }

    private static double nearestReachable(Domain domain, Round round, double score) {
        double[] opposite = round.scratch(Round.Scratch.WORK, round.features.length);
        Vectors.combine(-1, round.features, 0, round.features, opposite);
        return Vectors.clamp(
                score,
                round.shift - round.scale * domain.support(opposite),
                round.shift + round.scale * domain.support(round.features));
    }

    /** The score of the minimiser on a ball, in the rule's units. With a penalty the minimiser is a multiple of x. */
    static double scoreOnBall(Recipe recipe, Round round) {
        Loss loss = recipe.loss();
        double reach = recipe.domain().ballRadius() * Math.sqrt(round.squaredLength);
        double far = Vectors.clamp(loss.bestScore(round.label), -reach, reach);
        if (recipe.l2() == 0) {
            return far;
        }
        double pull = recipe.l2() / round.squaredLength;
        double affordable = Math.sqrt(round.importance * loss.value(0, round.label) / pull);
        far = Vectors.clamp(far, -affordable, affordable);
        double near = 0;
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = (near + far) / 2;
            double slope = round.importance * loss.slope(middle, round.label) + 2 * pull * middle;
            if (slope * (far - near) < 0) {
                near = middle;
            } else {
                far = middle;
            }
        }
        return (near + far) / 2;
    }
}
