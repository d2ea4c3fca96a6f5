package io.otol.core.internal.rule;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Domain;
import io.otol.core.part.Domains;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Every algorithm of the paper: a step, an expert, and a way to trust that expert. */
public final class TemperedRule implements UpdateRule {
    private static final double[] NONE = {};

    final Recipe recipe;
    final double[] weights;

    /** The previous round's expert; empty if the rule has none. */
    final double[] expert;

    final ExpertPath path = new ExpertPath();
    final @Nullable Geometry geometry;
    final @Nullable Guarantee guarantee;

    /** The recent mean square of the gradient's spread, for an entropic step that sizes itself. */
    double squaredSpread;

    private final boolean scalar;

    private TemperedRule(
            Recipe recipe,
            double[] weights,
            double[] expert,
            @Nullable Geometry geometry,
            @Nullable Guarantee guarantee) {
        this.recipe = recipe;
        this.weights = weights;
        this.expert = expert;
        this.geometry = geometry;
        this.guarantee = guarantee;
        scalar = ScalarUpdate.serves(recipe);
    }

    /** A rule with no features yet. */
    public static TemperedRule empty(Recipe recipe) {
        return new TemperedRule(
                recipe, NONE, NONE, null, recipe.theorem() == null ? null : new Guarantee(recipe.theorem()));
    }

    @Override
    public TemperedRule widened(int features, long stream) {
        int size = recipe.hidden() == 0 ? features : Network.size(recipe.hidden(), features);
        TemperedRule wider = new TemperedRule(
                recipe,
                pad(weights, size, stream),
                recipe.trust() == Recipe.Trust.NONE ? NONE : pad(expert, size, stream),
                Geometry.widen(geometry, recipe, size),
                guarantee == null ? null : guarantee.widened(weights.length > 0));
        wider.path.add(path);
        wider.squaredSpread = squaredSpread;
        return wider;
    }

    private double[] pad(double[] point, int size, long stream) {
        double[] padded = Arrays.copyOf(point, size);
        if (recipe.hidden() > 0) {
            Network.initialise(padded, point.length, recipe, stream);
        } else if (recipe.domain().equals(Domains.simplex())) {
            // A newcomer gets an equal share: multiplicative steps could never raise a weight of 0.
            Vectors.scale((double) point.length / size, padded);
            Arrays.fill(padded, point.length, size, 1.0 / size);
        }
        recipe.domain().project(padded);
        return padded;
    }

    @Override
    public double predict(Round round) {
        return recipe.hidden() == 0
                ? Vectors.dot(weights, round.features)
                : Network.score(weights, recipe.hidden(), round);
    }

    @Override
    public boolean learn(Round round, double score) {
        return scalar ? ScalarUpdate.apply(this, round, score) : VectorUpdate.apply(this, round, score);
    }

    /** The score of this round's expert, once the round is learned; NaN if the rule has no expert. */
    public double expertScore(Round round) {
        return expert.length == 0 ? Double.NaN : round.objective.open(recipe).score(expert);
    }

    public double penalty() {
        return recipe.l2() * Vectors.dot(weights, weights);
    }

    public @Nullable Guarantee guarantee() {
        return guarantee;
    }

    /** The theorem's bound on D-Regret after so many rounds; NaN if there is none or its assumptions broke. */
    public double regretBound(long rounds) {
        return guarantee == null ? Double.NaN : guarantee.bound(this, rounds);
    }

    @Override
    public double[] weights() {
        return weights.clone();
    }

    @Override
    public ExpertPath path() {
        return path;
    }

    @Override
    public void write(StateWriter out) {
        out.numbers(weights);
        out.numbers(expert);
        Geometry.write(geometry, out);
        out.flag(guarantee != null);
        if (guarantee != null) {
            guarantee.write(out);
        }
        if (expert.length > 0) {
            path.write(out);
            out.number(squaredSpread);
        }
    }

    public static TemperedRule read(Recipe recipe, StateReader in) {
        double[] weights = confine(in.numbers(), recipe.domain());
        double[] expert = confine(in.numbers(), recipe.domain());
        TemperedRule rule =
                new TemperedRule(recipe, weights, expert, Geometry.read(in), Guarantee.read(recipe.theorem(), in));
        if (expert.length > 0) {
            rule.path.read(in);
            rule.squaredSpread = in.number();
        }
        return rule;
    }

    /** The domain may have shrunk since the state was written. A point that only rounding put outside keeps its bits. */
    private static double[] confine(double[] point, Domain domain) {
        if (point.length == 0 || Double.isInfinite(domain.ballRadius())) {
            return point;
        }
        double[] projected = point.clone();
        domain.project(projected);
        return Vectors.squaredDistance(point, projected) > 1e-14 * Vectors.dot(point, point) ? projected : point;
    }
}
