package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.plan.StoredDesign;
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
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A linear model whose weights are believed to take a random walk, learned by an extended Kalman filter. The inputs are
 * any earlier labels, the intercept, then the features and any seasonal inputs.
 */
public final class Kalman implements Linear {
    /** A residual counts in full up to this many usual residuals, as under Huber's loss. */
    private static final double HUBER_LIMIT = 2.5;

    /** Half of MacKay's π/8, because the filters overstate how fast the world moves. */
    private static final double MODERATION = 0.2;

    /** In usual residuals for each label: a quantile is reached within tens of events. */
    private static final double SHIFT_STEP = 0.05;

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
    private final double[] weights;
    private final Covariance covariance;

    /** Null unless it is steady. */
    private final @Nullable Batch batch;

    /** The usual size of a residual. */
    private double spread;

    private int surprisesInARow;

    /** From the mean to what the loss wants, such as a quantile. For a steady classifier, the usual variance of a margin. */
    private double shift;

    /**
     * The design: a filter's assumptions, in units of the label's noise.
     *
     * @param widestBlock it keeps a full covariance for this many inputs, and only variances for the rest
     * @param steady whether a classifier moderates all margins alike, so that its weights give its scores. A steady
     *     filter needs standardised inputs, for its {@link FactoredCovariance}
     */
    public record Of(
            Loss loss,
            double prior,
            double lagPrior,
            double weightDrift,
            double lagDrift,
            double interceptDrift,
            int widestBlock,
            boolean steady)
            implements Design {
        /** One that moderates each margin by its own uncertainty. */
        public Of(
                Loss loss,
                double prior,
                double lagPrior,
                double weightDrift,
                double lagDrift,
                double interceptDrift,
                int widestBlock) {
            this(loss, prior, lagPrior, weightDrift, lagDrift, interceptDrift, widestBlock, false);
        }

        double priorOf(int input, int lags) {
            return input < lags ? lagPrior : prior;
        }

        double driftOf(int input, int lags) {
            return input < lags ? lagDrift : input == lags ? interceptDrift : weightDrift;
        }

        private Covariance blankCovariance(int size) {
            return steady ? new FactoredCovariance(size, widestBlock) : new PlainCovariance(size, widestBlock);
        }

        @Override
        public int version() {
            return steady ? 2 : 1;
        }

        public static Of from(StoredDesign stored) {
            StateReader in = stored.constants();
            return new Of(
                    stored.plan().loss(),
                    in.constant(),
                    in.constant(),
                    in.constant(),
                    in.constant(),
                    in.constant(),
                    in.size(),
                    stored.version() == 2);
        }

        @Override
        public void writeConstants(StateWriter out) {
            DoubleStream.of(prior, lagPrior, weightDrift, lagDrift, interceptDrift)
                    .forEachOrdered(out::constant);
            out.count(widestBlock);
        }

        @Override
        public Stage create() {
            return new Kalman(this, new double[0], blankCovariance(0), steady ? new Batch(0) : null);
        }

        @Override
        public Stage read(StateReader in) {
            return Kalman.read(this, in);
        }

        @Override
        public Memo newMemo() {
            return new KalmanMemo(this);
        }
    }

    private static final class KalmanMemo extends Memo {
        private final Covariance.Scratch scratch = new Covariance.Scratch();
        private final Buffer merged = new Buffer();

        /** The weights' own score. */
        private double linear;

        /** The variance of the weights' own score; NaN if the prediction had no need of it. */
        private double variance;

        KalmanMemo(Design design) {
            super(design);
        }
    }

    private Kalman(Of filter, double[] weights, Covariance covariance, @Nullable Batch batch) {
        this.batch = batch;
        this.filter = filter;
        this.weights = weights;
        this.covariance = covariance;
    }

    @Override
    public Stage widened(Shape shape) {
        Kalman wider = new Kalman(
                filter,
                Arrays.copyOf(weights, shape.size()),
                covariance.widened(shape.size(), filter.widestBlock),
                batch == null ? null : batch.widened(shape.size()));
        wider.covariance.reset(filter, weights.length, shape.lags());
        wider.spread = spread;
        wider.surprisesInARow = surprisesInARow;
        wider.shift = shift;
        return wider;
    }

    @Override
    public void restart(double[] given, int lags) {
        Vectors.copy(given, weights);
        covariance.reset(filter, 0, lags);
        if (batch != null) {
            batch.clear();
        }
        spread = 0;
        surprisesInARow = 0;
        shift = 0;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        KalmanMemo memo = (KalmanMemo) blank;
        memo.linear = Vectors.dot(weights, input.features());
        memo.variance = Double.NaN;
        if (!classifies()) {
            return memo.of(input, memo.linear + shift);
        }
        if (filter.steady && input.round() > YOUNG) {
            return memo.of(input, moderated(memo.linear, shift));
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
        double predicted = memo.score();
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
            if (filter.steady) {
                shift += (variance - shift)
                        / Math.min(STEADY_MEMORY, (double) memo.input().round());
            }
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
        // The filter learns the mean, and such a loss wants something else.
        if (loss.dependsOnResidualOnly() && loss != Losses.squared()) {
            shift -= SHIFT_STEP
                    * spread
                    * Vectors.clamp(label.importance() * loss.slope(predicted, label.value()), -1, 1);
        }
        double precision = label.importance() * curvature;
        if (!waits || batch == null) {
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
        return batch != null
                && weights.length >= FEWEST_TO_BATCH
                && (classifies() || filter.loss.dependsOnResidualOnly());
    }

    private void update(KalmanMemo memo, double[] inputs, double variance, double slope, double precision, int events) {
        covariance.update(memo.scratch, variance, precision, -slope / (1 + precision * variance), weights);
        covariance.drift(filter, inputs, memo.input().lags(), events, memo.scratch);
    }

    /** Less for a residual far beyond the usual, unless such residuals keep coming. */
    private double huberWeight(double residual, double variance) {
        double size = Math.abs(residual) / Math.sqrt(1 + variance);
        double limit = surprisesInARow == 0 ? HUBER_LIMIT * spread : Math.scalb(HUBER_LIMIT * spread, surprisesInARow);
        boolean far = spread > 0 && size > limit;
        surprisesInARow = far ? Math.min(surprisesInARow + 1, 200) : 0;
        spread += (spread == 0 ? 1 : SPREAD_RATE) * ((far ? limit : size) - spread);
        spread = Math.max(spread, size > 0 || spread > 0 ? 1e-6 : 0);
        return far ? limit / size : 1;
    }

    @Override
    public Explanation explain(Shape shape) {
        double[] copy = new double[weights.length];
        addWeights(1, shape.lags(), copy);
        return Explanation.linear(copy);
    }

    @Override
    public void addWeights(double share, int lags, double[] sum) {
        boolean moderates = filter.steady && classifies();
        Vectors.add(moderates ? moderated(share, shift) : share, weights, sum);
        if (!moderates && lags < sum.length) {
            sum[lags] += share * shift;
        }
    }

    @Override
    public void write(StateWriter out) {
        out.numbers(weights);
        covariance.write(out);
        if (batch != null) {
            batch.write(out);
        }
        out.number(spread);
        out.count(surprisesInARow);
        out.number(shift);
    }

    private static Kalman read(Of filter, StateReader in) {
        double[] weights = in.numbers();
        Kalman member = new Kalman(
                filter,
                weights,
                filter.blankCovariance(weights.length),
                filter.steady ? new Batch(weights.length) : null);
        member.covariance.read(in);
        if (member.batch != null) {
            member.batch.read(in);
        }
        member.spread = in.number();
        member.surprisesInARow = (int) in.count();
        member.shift = in.number();
        return member;
    }
}
