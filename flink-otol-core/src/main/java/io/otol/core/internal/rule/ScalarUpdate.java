package io.otol.core.internal.rule;

import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Experts;

/**
 * A first-order round for a linear model on a centred ball. Everything lies in the span of the weights w, the features
 * x and δ = w − the previous expert, so the round is a few dot products, scalar algebra, and one pass that writes.
 */
final class ScalarUpdate {
    private static final double LARGEST_SQUARED_NORM = Limits.VALUE * Limits.VALUE;

    private ScalarUpdate() {}

    static boolean serves(Recipe recipe) {
        return recipe.staysInPlane()
                && recipe.theorem() == null
                && (recipe.stepKind() == Recipe.StepKind.GRADIENT || recipe.stepKind() == Recipe.StepKind.NONE)
                && (recipe.trust() == Recipe.Trust.NONE || recipe.expertSource().equals(Experts.construct()));
    }

    static boolean apply(TemperedRule rule, Round round, double wx) {
        Recipe recipe = rule.recipe;
        round.standAt(recipe, rule.weights.length, wx, round.squaredLength);
        Pace pace = recipe.step();
        double step = pace == null ? 0 : pace.at(round);
        double radius = recipe.domain().ballRadius();
        boolean scales = radius < Double.POSITIVE_INFINITY || recipe.l2() > 0;
        double ww = scales ? Vectors.dot(rule.weights, rule.weights) : 0;
        return recipe.trust() == Recipe.Trust.NONE
                ? descend(rule, round, step, ww, wx)
                : temper(rule, round, step, ww, wx);
    }

    private static boolean descend(TemperedRule rule, Round round, double step, double ww, double wx) {
        Recipe recipe = rule.recipe;
        double xx = round.squaredLength;
        double nextW = 1 - 2 * step * recipe.l2();
        double nextX = -step * round.importance * recipe.loss().slope(wx, round.label);
        double squaredNorm = nextW * nextW * ww + nextX * (2 * nextW * wx + nextX * xx);
        double shrink = shrink(recipe, squaredNorm);
        if (!(squaredNorm * shrink * shrink <= LARGEST_SQUARED_NORM)
                || round.diverges(shrink * (nextW * wx + nextX * xx))) {
            return false;
        }
        Vectors.combine(shrink * nextW, rule.weights, shrink * nextX, round.features, rule.weights);
        return true;
    }

    private static boolean temper(TemperedRule rule, Round round, double step, double ww, double wx) {
        Recipe recipe = rule.recipe;
        double[] w = rule.weights;
        double[] previous = rule.expert;
        double[] x = round.features;
        double xx = round.squaredLength;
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

        round.plane.run(recipe, round, ww, wx);
        double expertW = round.plane.alongWeights;
        double expertX = round.plane.alongFeatures;
        // The expert's move is moveW·w + expertX·x + δ.
        double moveW = expertW - 1;
        double moveDotW = moveW * ww + expertX * wx + dw;
        double moveDotX = moveW * wx + expertX * xx + dx;
        double moveDotDelta = moveW * dw + expertX * dx + dd;
        double squaredMove = moveW * moveDotW + expertX * moveDotX + moveDotDelta;

        double nextW = expertW;
        double nextX = expertX;
        if (recipe.trust() != Recipe.Trust.FULL) {
            double u =
                    recipe.trust() == Recipe.Trust.ADJUST ? 1 : recipe.draws().uniform(round.stream, round.number, 0);
            double atW = 1 + (1 - u) * moveW;
            double atX = (1 - u) * expertX;
            double slope = round.importance * recipe.loss().slope(atW * wx + atX * xx, round.label);
            nextW = 1 - 2 * step * recipe.l2() * atW;
            nextX = -step * (slope + 2 * recipe.l2() * atX);
        }
        boolean reflected = recipe.trust() == Recipe.Trust.ADJUST
                && (nextW - 1 - moveW / 2) * moveDotW + (nextX - expertX / 2) * moveDotX + moveDotDelta / 2 < 0;
        double nextDelta = 0;
        if (reflected) {
            nextW = expertW + 1 - nextW;
            nextX = expertX - nextX;
            nextDelta = -1;
        }

        double squaredNorm = nextW * nextW * ww
                + nextX * (2 * nextW * wx + nextX * xx)
                + nextDelta * (2 * (nextW * dw + nextX * dx) - dd);
        double shrink = shrink(recipe, squaredNorm);
        if (!(squaredNorm * shrink * shrink <= LARGEST_SQUARED_NORM && squaredMove <= LARGEST_SQUARED_NORM)
                || round.diverges(shrink * (nextW * wx + nextX * xx + nextDelta * dx))
                || round.diverges(expertW * wx + expertX * xx)) {
            return false;
        }
        if (squaredMove < 1e-6 * (dd + moveW * moveW * ww)) {
            squaredMove = measureMove(moveW, w, expertX, x, previous);
        }
        rule.path.add(squaredMove, reflected);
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

    private static double shrink(Recipe recipe, double squaredNorm) {
        double radius = recipe.domain().ballRadius();
        return squaredNorm > radius * radius ? radius / Math.sqrt(squaredNorm) : 1;
    }
}
