package io.otol.core.internal.paper;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Linear;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.Domains;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One key's learner by any of the paper's algorithms: its predictor, its last expert, and what its step remembers. */
public final class Tempered extends Iterates implements Linear, Bounded {
    private static final double[] NONE = {};

    final @Nullable Guarantee guarantee;

    private final Method method;

    public record Of(Method method) implements Design {
        @Override
        public Stage create() {
            Theorem theorem = method.theorem();
            return new Tempered(method, NONE, NONE, null, theorem == null ? null : new Guarantee(theorem));
        }

        @Override
        public Memo newMemo() {
            return new Update(this, method);
        }
    }

    private Tempered(
            Method method,
            double[] weights,
            double[] expert,
            @Nullable Geometry geometry,
            @Nullable Guarantee guarantee) {
        super(weights, expert, geometry);
        this.method = method;
        this.guarantee = guarantee;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        return blank.of(input, ((RoundLoss) blank).scoreOf(weights, input.features()));
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        return ((Update) memo).apply(this, guarantee, label);
    }

    @Override
    public Stage widened(Shape shape) {
        int hidden = method.problem().hidden();
        int size = hidden == 0 ? shape.size() : Network.size(hidden, shape.size());
        Step step = method.step();
        Tempered wider = new Tempered(
                method,
                pad(weights, size, shape.randomSeed()),
                method.trust() == Trust.NONE ? NONE : pad(expert, size, shape.randomSeed()),
                step == null ? null : step.widen(geometry, size),
                guarantee == null ? null : guarantee.widened(weights.length > 0));
        wider.path.add(path);
        wider.setSquaredSpread(squaredSpread);
        return wider;
    }

    @Override
    public void addWeights(double share, int lags, double[] sum) {
        if (method.problem().hidden() == 0) {
            Vectors.add(share, weights, sum);
        }
    }

    /** Only for a linear model without a matrix or a theorem. */
    @Override
    public void restart(double[] given, int lags) {
        Vectors.copy(given, weights);
        method.problem().domain().project(weights);
        Vectors.copy(weights, expert);
        path.clear();
        setSquaredSpread(0);
    }

    private double[] pad(double[] point, int size, long stream) {
        Problem problem = method.problem();
        double[] padded = Arrays.copyOf(point, size);
        if (problem.hidden() > 0) {
            Network.initialise(padded, point.length, problem.hidden(), method.draws(), stream);
        } else if (problem.domain().equals(Domains.simplex())) {
            // A newcomer gets an equal share: multiplicative steps could never raise a weight of 0.
            Vectors.scale((double) point.length / size, padded);
            Arrays.fill(padded, point.length, size, 1.0 / size);
        }
        problem.domain().project(padded);
        return padded;
    }

    /** The expert's score on the event just learned, whose memo is this one or below it; NaN if there is no expert. */
    public double expertScore(Memo memo) {
        return memo.innermost() instanceof RoundLoss round && expert.length > 0
                ? round.scoreOf(expert, round.features())
                : Double.NaN;
    }

    /** λ‖w‖². */
    public double penalty() {
        return method.problem().l2() * Vectors.dot(weights, weights);
    }

    @Override
    public ExpertPath path() {
        return path;
    }

    @Override
    public double regretBound(long rounds) {
        return guarantee == null ? Double.NaN : guarantee.bound(this, rounds);
    }

    @Override
    public @Nullable String brokenAssumption() {
        return guarantee == null ? null : guarantee.broken();
    }

    @Override
    public Explanation explain(Shape shape) {
        double[] linear = method.problem().hidden() == 0 ? weights.clone() : NONE;
        return new Explanation().with(weights.clone(), 0, linear, linear);
    }

    @Override
    public void transfer(StateStream state) {
        transferPoints(state, method.problem().domain());
        Guarantee.transfer(guarantee, state);
        if (expert.length > 0) {
            path.transfer(state);
            setSquaredSpread(state.number(squaredSpread));
        }
    }
}
