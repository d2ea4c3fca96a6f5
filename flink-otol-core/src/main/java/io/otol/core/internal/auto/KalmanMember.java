package io.otol.core.internal.auto;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Triangle;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.rule.Round;
import io.otol.core.part.Losses;

/**
 * A linear model whose weights are believed to take a random walk, learned by an extended Kalman filter. The inputs are
 * the earlier labels, then the features. The first of them have a full covariance; the rest have only variances.
 */
final class KalmanMember {
    /** An input that never moves would otherwise gather uncertainty without end. */
    private static final double LARGEST_VARIANCE = 1e4;

    /** A residual counts in full up to this many usual residuals. */
    private static final double REACH = 2.5;

    /** Half of MacKay's π/8, because the filters overstate how fast the world moves. */
    private static final double MODERATION = 0.2;

    private static final double SHIFT_STEP = 0.05;

    private final AutoPlan plan;
    private final AutoPlan.Filter filter;
    private final double[] weights;
    /** The covariance of the first so many inputs, as a {@link Triangle}. */
    private final double[] block;

    private final int full;
    private final double[] variances;

    /** The usual size of a residual. */
    private double spread;

    private int surprisesInARow;

    /** From the mean to what the loss wants, such as a quantile. */
    private double shift;

    KalmanMember(AutoPlan plan, AutoPlan.Filter filter, int size) {
        this.plan = plan;
        this.filter = filter;
        full = Math.min(size, filter.widestBlock());
        weights = new double[size];
        block = new double[Triangle.rowStart(full)];
        variances = new double[size - full];
    }

    KalmanMember widened(int size) {
        KalmanMember wider = new KalmanMember(plan, filter, size);
        System.arraycopy(weights, 0, wider.weights, 0, weights.length);
        System.arraycopy(variances, 0, wider.variances, 0, variances.length);
        System.arraycopy(block, 0, wider.block, 0, block.length);
        for (int i = weights.length; i < size; i++) {
            double prior = i < LabelHistory.INPUTS ? filter.lagPrior() : filter.prior();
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

    /** Leaves covariance·inputs in the round's scratch for {@link #learn}. */
    double predict(Round round) {
        double[] inputs = round.features;
        double[] gain = round.scratch(filter.gain(), inputs.length);
        Triangle.multiply(block, full, inputs, gain);
        for (int i = full; i < inputs.length; i++) {
            gain[i] = variances[i - full] * inputs[i];
        }
        double score = Vectors.dot(weights, inputs);
        // MacKay's correction: an uncertain margin stands for a probability nearer one half.
        return plan.classifies
                ? score / Math.sqrt(1 + MODERATION * Math.max(0, Vectors.dot(gain, inputs)))
                : score + shift;
    }

    void learn(Round round, double predicted) {
        double[] inputs = round.features;
        double[] gain = round.scratch(filter.gain(), inputs.length);
        double variance = Math.max(0, Vectors.dot(gain, inputs));
        double score = Vectors.dot(weights, inputs);
        double slope;
        double curvature;
        if (plan.classifies) {
            double wrong = 1 / (1 + Math.exp(round.label * predicted));
            double damping = 1 / Math.sqrt(1 + MODERATION * variance);
            slope = -round.label * wrong * damping;
            curvature = wrong * (1 - wrong) * damping * damping;
        } else if (plan.surrogate == Losses.squared()) {
            curvature = trust(round.label - score, variance);
            slope = curvature * (score - round.label);
        } else {
            slope = plan.surrogate.slope(score, round.label);
            curvature = plan.surrogate.curvature(score, round.label);
        }
        if (plan.shiftsFilters) {
            shift -= SHIFT_STEP
                    * spread
                    * Vectors.clamp(round.importance * plan.loss.slope(predicted, round.label), -1, 1);
        }
        double share = round.importance / (1 + round.importance * curvature * variance);
        Vectors.add(-slope * share, gain, weights);
        narrow(gain, curvature * share);
        drift(inputs);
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

    private void drift(double[] inputs) {
        for (int i = 0; i < inputs.length; i++) {
            double drift = i < LabelHistory.INPUTS
                    ? filter.lagDrift()
                    : i == LabelHistory.INPUTS ? filter.interceptDrift() : filter.weightDrift();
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

    double[] weights() {
        double[] copy = weights.clone();
        copy[LabelHistory.INPUTS] += shift;
        return copy;
    }

    void write(StateWriter out) {
        out.numbers(weights);
        out.numbers(block, 0, block.length);
        out.numbers(variances, 0, variances.length);
        out.number(spread);
        out.count(surprisesInARow);
        out.number(shift);
    }

    static KalmanMember read(AutoPlan plan, AutoPlan.Filter filter, StateReader in) {
        KalmanMember member = new KalmanMember(plan, filter, in.length());
        in.numbers(member.weights, 0, member.weights.length);
        in.numbers(member.block, 0, member.block.length);
        in.numbers(member.variances, 0, member.variances.length);
        member.spread = in.number();
        member.surprisesInARow = (int) in.count();
        member.shift = in.number();
        return member;
    }
}
