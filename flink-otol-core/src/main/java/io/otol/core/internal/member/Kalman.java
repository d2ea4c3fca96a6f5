package io.otol.core.internal.member;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Triangle;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.plan.StoredDesign;
import io.otol.core.internal.stage.Buffer;
import io.otol.core.internal.stage.Design;
import io.otol.core.internal.stage.Explanation;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.internal.stage.Memo;
import io.otol.core.internal.stage.Notes;
import io.otol.core.internal.stage.Shape;
import io.otol.core.internal.stage.Stage;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.stream.DoubleStream;

/**
 * A linear model whose weights are believed to take a random walk, learned by an extended Kalman filter. The inputs are
 * any earlier labels, the intercept, then the features. The first of them have a full covariance; the rest have only variances.
 */
public final class Kalman implements Stage {
    /** An input that never moves would otherwise gather uncertainty without end. */
    private static final double LARGEST_VARIANCE = 1e4;

    /** A residual counts in full up to this many usual residuals. */
    private static final double REACH = 2.5;

    /** Half of MacKay's π/8, because the filters overstate how fast the world moves. */
    private static final double MODERATION = 0.2;

    private static final double SHIFT_STEP = 0.05;

    /** For so many events margins differ too much in their uncertainty to be moderated alike. */
    private static final int YOUNG = 200;

    private static final double STEADY_MEMORY = 20;

    private final Of filter;
    private final double[] weights;
    /** The covariance of the first so many inputs, as a {@link Triangle}. */
    private final double[] block;

    private final int full;
    private final double[] variances;

    /** The usual size of a residual. */
    private double spread;

    private int surprisesInARow;

    /** From the mean to what the loss wants, such as a quantile. For a steady classifier, the usual variance of a margin. */
    private double shift;

    /**
     * The design: a filter's assumptions, in units of the label's noise.
     *
     * @param widestBlock it keeps a full covariance for this many inputs, and only variances for the rest
     * @param steady whether a classifier moderates all margins alike, so that its weights give its scores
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

        /** The same, but steady. */
        public Of steadied() {
            return new Of(loss, prior, lagPrior, weightDrift, lagDrift, interceptDrift, widestBlock, true);
        }

        @Override
        public int version() {
            return steady ? 2 : 1;
        }

        /** Reads what {@link #writeConstants} wrote. */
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
            return new Kalman(this, 0);
        }

        @Override
        public Stage read(StateReader in) {
            return Kalman.read(this, in);
        }

        @Override
        public Memo newMemo() {
            return new Gain(this);
        }
    }

    private static final class Gain extends Memo {
        /** Covariance·inputs. */
        private final Buffer gain = new Buffer();

        Gain(Design design) {
            super(design);
        }
    }

    private Kalman(Of filter, int size) {
        this.filter = filter;
        full = Math.min(size, filter.widestBlock());
        weights = new double[size];
        block = new double[Triangle.rowStart(full)];
        variances = new double[size - full];
    }

    @Override
    public Stage widened(Shape shape) {
        int size = shape.size();
        Kalman wider = new Kalman(filter, size);
        System.arraycopy(weights, 0, wider.weights, 0, weights.length);
        System.arraycopy(variances, 0, wider.variances, 0, variances.length);
        System.arraycopy(block, 0, wider.block, 0, block.length);
        for (int i = weights.length; i < size; i++) {
            double prior = i < shape.lags() ? filter.lagPrior() : filter.prior();
            if (i < wider.full) {
                wider.block[Triangle.rowStart(i) + i] = prior;
            } else {
                wider.variances[i - wider.full] = prior;
            }
        }
        wider.spread = spread;
        wider.surprisesInARow = surprisesInARow;
        wider.shift = shift;
        return wider;
    }

    @Override
    public Memo predict(Input input, Notes earlier, Memo blank) {
        double[] inputs = input.features();
        double[] gain = ((Gain) blank).gain.ofLength(inputs.length);
        Triangle.multiply(block, full, inputs, gain);
        for (int i = full; i < inputs.length; i++) {
            gain[i] = variances[i - full] * inputs[i];
        }
        double score = Vectors.dot(weights, inputs);
        if (!classifies()) {
            return blank.of(input, score + shift);
        }
        return blank.of(
                input,
                moderated(
                        score,
                        filter.steady && input.round() > YOUNG ? shift : Math.max(0, Vectors.dot(gain, inputs))));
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
        double[] gain = ((Gain) memo).gain.last();
        double variance = Math.max(0, Vectors.dot(gain, inputs));
        double score = Vectors.dot(weights, inputs);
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
            curvature = trust(label.value() - score, variance);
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
        double share = label.importance() / (1 + label.importance() * curvature * variance);
        Vectors.add(-slope * share, gain, weights);
        narrow(gain, curvature * share);
        drift(inputs, memo.input().lags());
        return true;
    }

    /** Less for a residual far beyond the usual, unless such residuals keep coming. */
    private double trust(double residual, double variance) {
        double size = Math.abs(residual) / Math.sqrt(1 + variance);
        double limit = Math.scalb(REACH * spread, surprisesInARow);
        boolean far = spread > 0 && size > limit;
        surprisesInARow = far ? Math.min(surprisesInARow + 1, 200) : 0;
        spread += (spread == 0 ? 1 : 0.03) * ((far ? limit : size) - spread);
        spread = Math.max(spread, size > 0 || spread > 0 ? 1e-6 : 0);
        return far ? limit / size : 1;
    }

    /** covariance −= factor·gain·gainᵀ. */
    private void narrow(double[] gain, double factor) {
        Vectors.scale(Math.sqrt(factor), gain);
        Triangle.subtractOuter(block, full, gain);
        for (int i = full; i < gain.length; i++) {
            variances[i - full] = Math.max(0, variances[i - full] - gain[i] * gain[i]);
        }
    }

    private void drift(double[] inputs, int lags) {
        for (int i = 0; i < inputs.length; i++) {
            double drift = i < lags ? filter.lagDrift() : i == lags ? filter.interceptDrift() : filter.weightDrift();
            // A category that is absent is not getting less known: it would come back with a jolt.
            if (inputs[i] == 0) {
                continue;
            }
            if (i < full) {
                int diagonal = Triangle.rowStart(i) + i;
                block[diagonal] += block[diagonal] < LARGEST_VARIANCE ? drift : 0;
            } else {
                variances[i - full] += variances[i - full] < LARGEST_VARIANCE ? drift : 0;
            }
        }
    }

    @Override
    public Explanation explain(Shape shape) {
        double[] copy = weights.clone();
        if (filter.steady && classifies()) {
            Vectors.scale(moderated(1, shift), copy);
        } else if (shape.lags() < copy.length) {
            copy[shape.lags()] += shift;
        }
        return Explanation.linear(copy);
    }

    @Override
    public void write(StateWriter out) {
        out.numbers(weights);
        out.numbers(block, 0, block.length);
        out.numbers(variances, 0, variances.length);
        out.number(spread);
        out.count(surprisesInARow);
        out.number(shift);
    }

    private static Kalman read(Of filter, StateReader in) {
        Kalman member = new Kalman(filter, in.length());
        in.numbers(member.weights, 0, member.weights.length);
        in.numbers(member.block, 0, member.block.length);
        in.numbers(member.variances, 0, member.variances.length);
        member.spread = in.number();
        member.surprisesInARow = (int) in.count();
        member.shift = in.number();
        return member;
    }
}
