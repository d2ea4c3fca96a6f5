package io.otol.core.internal.rule;

import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import io.otol.core.part.Draws;
import io.otol.core.part.Losses;
import io.otol.core.part.Objective;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A round's loss as a function of the weights, with the literal Construct loop. */
final class RoundObjective implements Objective {
    private static final Recipe UNSET = Recipe.gradient(Losses.squared(), Domains.unbounded(), 0, Pace.fitted(0), null);

    private final Round round;
    private Recipe recipe = UNSET;

    /** The largest squared norm of the gradients taken since {@link #open}. */
    double steepest;

    RoundObjective(Round round) {
        this.round = round;
    }

    RoundObjective open(Recipe recipe) {
        this.recipe = recipe;
        steepest = 0;
        return this;
    }

    @Override
    public long round() {
        return round.number;
    }

    @Override
    public Domain domain() {
        return recipe.domain();
    }

    @Override
    public double[] features() {
        return round.features;
    }

    @Override
    public double @Nullable [] givenExpert() {
        return round.givenExpert;
    }

    double score(double[] weights) {
        return recipe.hidden() == 0
                ? Vectors.dot(weights, round.features)
                : Network.score(weights, recipe.hidden(), round);
    }

    @Override
    public double value(double[] weights) {
        return lossAt(score(weights)) + (recipe.l2() == 0 ? 0 : recipe.l2() * Vectors.dot(weights, weights));
    }

    @Override
    public void gradient(double[] weights, double[] gradient) {
        boolean linear = recipe.hidden() == 0;
        double score = linear
                ? Vectors.dot(weights, round.features)
                : Network.gradient(weights, recipe.hidden(), round, gradient);
        double slope = round.importance * recipe.loss().slope(score, round.label);
        Vectors.combine(slope, linear ? round.features : gradient, 2 * recipe.l2(), weights, gradient);
        if (recipe.theorem() != null) {
            steepest = Math.max(steepest, Vectors.dot(gradient, gradient));
        }
    }

    @Override
    public double lossAt(double score) {
        return round.importance * recipe.loss().value(score, round.label);
    }

    @Override
    public void construct(double[] start, double[] mean) {
        if (recipe.staysInPlane()) {
            ScalarConstruct plane = round.plane;
            plane.run(recipe, round, Vectors.dot(start, start), Vectors.dot(start, round.features));
            Vectors.combine(plane.alongWeights, start, plane.alongFeatures, round.features, mean);
            steepest = Math.max(steepest, plane.steepest);
        } else {
            iterate(start, mean, true);
        }
    }

    @Override
    public void descend(double[] start, double[] last) {
        iterate(start, last, false);
    }

    private void iterate(double[] start, double[] result, boolean average) {
        InnerSteps steps = recipe.innerSteps();
        double factor = steps.factor.at(round);
        int count = steps.iterations.at(round.number);
        double[] point = round.scratch(Round.Scratch.INNER_POINT, start.length);
        double[] gradient = round.scratch(Round.Scratch.INNER_GRADIENT, start.length);
        Vectors.copy(start, point);
        Arrays.fill(result, 0);
        for (int j = 0; j < count; j++) {
            gradient(point, gradient);
            Vectors.add(-factor * steps.table[j], gradient, point);
            recipe.domain().project(point);
            if (average) {
                Vectors.add(1.0 / count, point, result);
            }
        }
        if (!average) {
            Vectors.copy(point, result);
        }
    }

    @Override
    public boolean solve(double[] start, double[] minimiser) {
        if (!recipe.staysInPlane()) {
            return false;
        }
        double[] features = round.features;
        double length = round.squaredLength;
        if (length == 0) {
            Vectors.combine(recipe.l2() == 0 ? 1 : 0, start, 0, start, minimiser);
            return true;
        }
        double best = LeastLoss.scoreOnBall(recipe, round);
        if (Double.isInfinite(best)) {
            return false;
        }
        // The part along the features is fixed by the best score; of the rest, keep what the ball and penalty allow.
        Vectors.combine(1, start, -Vectors.dot(start, features) / length, features, minimiser);
        double radius = recipe.domain().ballRadius();
        double room = recipe.l2() > 0 ? 0 : Math.sqrt(Math.max(0, radius * radius - best * best / length));
        double rest = Vectors.norm(minimiser);
        Vectors.combine(rest > room ? room / rest : 1, minimiser, best / length, features, minimiser);
        return true;
    }

    @Override
    public double gaussian(int index) {
        return gaussian(recipe.draws(), round.stream, round.number, index);
    }

    /** Box–Muller. Draw 0 of a round belongs to the point between predictor and expert. */
    static double gaussian(Draws draws, long stream, long round, int index) {
        double radius = Math.sqrt(-2 * StrictMath.log(1 - draws.uniform(stream, round, 2 * index + 1)));
        return radius * StrictMath.cos(2 * Math.PI * draws.uniform(stream, round, 2 * index + 2));
    }
}
