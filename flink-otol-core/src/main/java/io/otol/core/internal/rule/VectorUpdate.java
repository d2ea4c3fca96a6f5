package io.otol.core.internal.rule;

import io.otol.core.internal.math.Limits;
import io.otol.core.internal.math.Vectors;

/** A round as the paper writes it, for any model, domain, geometry and expert source. */
final class VectorUpdate {
    /** Its square must fit in a double. */
    private static final double STEEPEST = 1e100;

    private VectorUpdate() {}

    static boolean apply(TemperedRule rule, Round round, double score) {
        Recipe recipe = rule.recipe;
        double[] weights = rule.weights;
        int size = weights.length;
        double[] expert = round.scratch(Round.Scratch.EXPERT, size);
        double[] gradient = round.scratch(Round.Scratch.GRADIENT, size);
        double[] next = round.scratch(Round.Scratch.NEXT, size);
        RoundObjective objective = round.objective.open(recipe);
        double sensitivity = round.squaredLength;
        if (recipe.hidden() > 0) {
            Network.gradient(weights, recipe.hidden(), round, gradient);
            sensitivity = Vectors.dot(gradient, gradient);
        }
        round.standAt(recipe, size, score, sensitivity);

        boolean hasExpert = recipe.trust() != Recipe.Trust.NONE;
        if (hasExpert) {
            Vectors.copy(rule.expert, expert);
            recipe.expertSource().propose(objective, weights, expert);
            recipe.domain().project(expert);
            if (diverges(expert, round)) {
                return false;
            }
        }
        if (rule.guarantee != null) {
            // The proofs bound the gradient here too.
            objective.gradient(weights, gradient);
            objective.gradient(rule.expert, gradient);
        }

        boolean reflected = false;
        double squaredSpread = rule.squaredSpread;
        if (recipe.trust() == Recipe.Trust.FULL) {
            Vectors.copy(expert, next);
        } else {
            double u = recipe.trust() == Recipe.Trust.INTERPOLATE
                    ? recipe.draws().uniform(round.stream, round.number, 0)
                    : 1;
            Vectors.combine(u, weights, 1 - u, u == 1 ? weights : expert, next);
            objective.gradient(next, gradient);
            if (!(Vectors.norm(gradient) <= STEEPEST)) {
                return false;
            }
            Pace pace = recipe.step();
            if (pace == null) {
                squaredSpread = SelfSizedBlend.step(rule, round, gradient, next);
            } else if (recipe.stepKind() == Recipe.StepKind.MIRROR) {
                recipe.mirror().step(weights, gradient, pace.at(round), recipe.domain(), next);
            } else {
                reflected = stepAndAdjust(rule, round, pace.at(round), gradient, expert, next);
            }
        }
        // A geometry has already taken in the gradient, and its steps are bounded by their own size.
        if (rule.geometry == null && diverges(next, round)) {
            return false;
        }

        if (rule.guarantee != null) {
            rule.guarantee.record(rule, round, expert);
        }
        if (hasExpert) {
            rule.path.add(Vectors.squaredDistance(expert, rule.expert), reflected);
            Vectors.copy(expert, rule.expert);
        }
        rule.squaredSpread = squaredSpread;
        Vectors.copy(next, weights);
        return true;
    }

    private static boolean stepAndAdjust(
            TemperedRule rule, Round round, double step, double[] gradient, double[] expert, double[] next) {
        Geometry geometry = rule.geometry;
        if (geometry == null) {
            Vectors.copy(gradient, next);
        } else {
            geometry.absorb(gradient, round);
            geometry.solve(gradient, next);
        }
        Vectors.combine(1, rule.weights, -step, next, next);
        boolean reflected = rule.recipe.trust() == Recipe.Trust.ADJUST
                && Adjust.reflect(next, rule.expert, expert, geometry, round);
        if (geometry == null) {
            rule.recipe.domain().project(next);
        } else {
            rule.recipe.domain().project(next, geometry);
            geometry.rest();
        }
        return reflected;
    }

    private static boolean diverges(double[] point, Round round) {
        return !Limits.usable(Vectors.norm(point)) || round.diverges(round.objective.score(point));
    }
}
