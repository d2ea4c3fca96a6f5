package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Ewma;
import io.otol.core.internal.math.Factors;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Linear;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.internal.stage.Widenable;
import io.otol.core.part.Loss;
import io.otol.core.part.Task;
import java.util.Arrays;

/**
 * A linear model whose weights are believed to take a random walk, learned by an extended Kalman filter. The inputs are
 * any earlier labels, the intercept, then the features and any seasonal inputs.
 */
public final class Kalman extends Widenable implements Linear {
    /** A residual counts in full up to this many usual residuals, as under Huber's loss. */
    private static final double HUBER_LIMIT = 2.5;

    /** Half of MacKay's π/8, because the filters overstate how fast the world moves. */
    private static final double MODERATION = 0.2;

    /** The usual residual has a memory of about 30 events, so that it follows the noise. */
    private static final double SPREAD_RATE = 0.03;

    /** For so many events margins differ too much in their uncertainty to be moderated alike. */
    private static final int YOUNG = 200;

    /** Of a classifier's usual variance, in events. It is short, since that variance jumps when the world moves. */
    private static final double STEADY_MEMORY = 20;

    /** An event whose score has less variance than this, in units of the noise, can wait in the {@link Batch}. */
    private static final double BATCH_BELOW = 0.1;

    /** A narrower filter's update is too cheap to be worth putting off. */
    private static final int FEWEST_TO_BATCH = 16;

    private final Of filter;
    private double[] weights = {};
    private Factors covariance;
    private Batch batch = new Batch(0);

    /** The usual size of a residual. */
    private double spread;

    private int surprisesInARow;

    /** For a classifier: that of a margin. All margins are moderated alike by it, so that the weights give the scores. */
    private double usualVariance;

    /**
     * @param loss squared, Poisson's or one of classes
     * @param widestBlock it keeps a full covariance for this many inputs, and only variances for the rest
     */
    public record Of(Loss loss, RandomWalk walk, int widestBlock) implements Design {
        @Override
        public Stage create() {
            return new Kalman(this);
        }

        @Override
        public Memo newMemo() {
            return new KalmanMemo(this);
        }
    }

    private static final class KalmanMemo extends Memo {
        private final Factors.Scratch scratch = new Factors.Scratch();
        private final Buffer merged = new Buffer();

        /** The weights' own score. */
        private double linear;

        /** The variance of the weights' own score; NaN if the prediction had no need of it. */
        private double variance;

        KalmanMemo(Design design) {
            super(design);
        }
    }

    private Kalman(Of filter) {
        this.filter = filter;
        covariance = Factors.blank(0, filter.widestBlock);
    }

    @Override
    public Stage widened(Shape shape) {
        Kalman wider = copy();
        wider.weights = Arrays.copyOf(weights, shape.size());
        wider.covariance = covariance.widened(shape.size(), filter.widestBlock);
        wider.batch = batch.widened(shape.size());
        filter.walk.reset(wider.covariance, weights.length, shape.lags());
        return wider;
    }

    @Override
    public void restart(double[] given, int lags) {
        Vectors.copy(given, weights);
        filter.walk.reset(covariance, 0, lags);
        batch.clear();
        spread = 0;
        surprisesInARow = 0;
        usualVariance = 0;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        KalmanMemo memo = (KalmanMemo) blank;
        memo.linear = Vectors.dot(weights, input.features());
        memo.variance = Double.NaN;
        if (!classifies()) {
            return memo.of(input, memo.linear);
        }
        if (input.round() > YOUNG) {
            return memo.of(input, moderated(memo.linear, usualVariance));
        }
        memo.variance = covariance.variance(input.features(), memo.scratch);
        return memo.of(input, moderated(memo.linear, memo.variance));
    }

    /** MacKay's correction: an uncertain margin stands for a probability nearer one half. */
    private static double moderated(double margin, double variance) {
        return margin / Math.sqrt(1 + MODERATION * variance);
    }

    private boolean classifies() {
        return filter.loss.task() == Task.CLASSIFICATION;
    }

    @Override
    public boolean learn(Memo memo, Label label) {
        Loss loss = filter.loss;

        double[] inputs = memo.input().features();
        KalmanMemo gain = (KalmanMemo) memo;
        double variance = gain.variance;
        boolean waits = false;
        if (Double.isNaN(variance)) {
            variance = mayBatch() ? covariance.roughVariance(inputs) : Double.POSITIVE_INFINITY;
            waits = variance * Math.max(1, label.importance()) < BATCH_BELOW;
            variance = waits ? variance : covariance.variance(inputs, gain.scratch);
        }
        double score = gain.linear;
        double slope;
        double curvature;
        if (classifies()) {
            double wrong = 1 / (1 + Math.exp(label.value() * moderated(score, variance)));
            usualVariance = Ewma.over(usualVariance, variance, Math.min(STEADY_MEMORY, (double)
                    memo.input().round()));
            double damping = 1 / Math.sqrt(1 + MODERATION * variance);
            slope = -label.value() * wrong * damping;
            curvature = wrong * (1 - wrong) * damping * damping;
        } else if (loss.dependsOnResidualOnly()) {
            curvature = huberWeight(label.value() - score, variance);
            slope = curvature * (score - label.value());
        } else {
            slope = loss.slope(score, label.value());
            curvature = loss.curvature(score, label.value());
        }
        double precision = label.importance() * curvature;
        if (!waits) {
            update(gain, inputs, variance, label.importance() * slope, precision, 1);
        } else if (batch.add(inputs, label.importance() * slope, precision)) {
            double[] merged = gain.merged.ofLength(inputs.length);
            double mergedSlope = batch.merge(merged);
            update(gain, merged, covariance.variance(merged, gain.scratch), mergedSlope, batch.precision(), Batch.SIZE);
            batch.clear();
        }
        return true;
    }

    /** The curvature of any other loss has no bound, so that a small variance says nothing. */
    private boolean mayBatch() {
        return weights.length >= FEWEST_TO_BATCH && (classifies() || filter.loss.dependsOnResidualOnly());
    }

    private void update(KalmanMemo memo, double[] inputs, double variance, double slope, double precision, int events) {
        covariance.update(memo.scratch, precision, -slope / (1 + precision * variance), weights);
        filter.walk.drift(covariance, inputs, memo.input().lags(), events, memo.scratch);
    }

    /** Less for a residual far beyond the usual, unless such residuals keep coming. */
    private double huberWeight(double residual, double variance) {
        double size = Math.abs(residual) / Math.sqrt(1 + variance);
        double limit = surprisesInARow == 0 ? HUBER_LIMIT * spread : Math.scalb(HUBER_LIMIT * spread, surprisesInARow);
        boolean far = spread > 0 && size > limit;
        surprisesInARow = far ? Math.min(surprisesInARow + 1, 200) : 0;
        spread = Ewma.next(spread, far ? limit : size, spread == 0 ? 1 : SPREAD_RATE);
        spread = Math.max(spread, size > 0 || spread > 0 ? 1e-6 : 0);
        return far ? limit / size : 1;
    }

    @Override
    public Explanation explain(Shape shape) {
        double[] copy = new double[weights.length];
        addWeights(1, shape.lags(), copy);
        return new Explanation().linear(copy);
    }

    @Override
    public void addWeights(double share, int lags, double[] sum) {
        Vectors.add(classifies() ? moderated(share, usualVariance) : share, weights, sum);
    }

    @Override
    public void transfer(StateStream state) {
        weights = state.numbers(weights);
        if (state.isReading) {
            covariance = Factors.blank(weights.length, filter.widestBlock);
            batch = new Batch(weights.length);
        }
        state.floats(covariance.triangle(), 0, covariance.triangle().length);
        state.floats(covariance.diagonal(), 0, weights.length);
        batch.transfer(state);
        spread = state.number(spread);
        surprisesInARow = state.size(surprisesInARow);
        usualVariance = state.number(usualVariance);
    }
}
