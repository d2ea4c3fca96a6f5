package io.otol.core.internal.ensemble;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Evidence;
import io.otol.core.internal.stage.Input;
import io.otol.core.internal.stage.Label;
import io.otol.core.part.Loss;
import io.otol.core.part.Losses;
import io.otol.core.part.Task;
import java.util.Arrays;

/** ML-Poly (Gaillard, Stoltz and van Erven, 2014), with regrets that fade so that the mix can change with the world. */
public final class EnsembleWeights {
    /** Regrets have a memory of 1,000 events, or as much {@link Evidence}, so that a member that was once best can lose its place. */
    private static final double DISCOUNT = 0.999;

    /** A slope counts up to this many usual slopes. */
    private static final double SLOPE_CLIP = 2;

    /** Stands for ML-Poly's 1, as a share of the squared regrets, so that no unit enters. */
    private static final double FLOOR = 0.01;

    /** A classifier's regret over a few dozen events. */
    private static final double HEAD_START = 3;

    private final double[] regrets;
    private final double[] squaredRegrets;

    private double usualSlope;

    public EnsembleWeights(int members) {
        regrets = new double[members];
        squaredRegrets = new double[members];
    }

    /** One in which only this member has a share, until the others earn theirs. */
    public static EnsembleWeights favouring(int member, int members) {
        EnsembleWeights weights = new EnsembleWeights(members);
        weights.regrets[member] = HEAD_START;
        Arrays.fill(weights.squaredRegrets, HEAD_START);
        return weights;
    }

    /** The members' shares, up to a factor. */
    private double rawWeight(int member, double floor) {
        return regrets[member] > 0 ? regrets[member] / (floor + squaredRegrets[member]) : 0;
    }

    private double floor() {
        double sum = 0;
        for (double squared : squaredRegrets) {
            sum += squared;
        }
        return Double.MIN_NORMAL + FLOOR * sum;
    }

    /** A score of NaN abstains, here and in {@link #learn}. */
    public double mix(double[] scores) {
        double floor = floor();
        double total = 0;
        double weighted = 0;
        for (int i = 0; i < regrets.length; i++) {
            if (regrets[i] > 0 && !Double.isNaN(scores[i])) {
                double rawWeight = rawWeight(i, floor);
                total += rawWeight;
                weighted += rawWeight * scores[i];
            }
        }
        return total > 0 && Double.isFinite(weighted + total) ? weighted / total : mean(scores);
    }

    private static double mean(double[] scores) {
        double sum = 0;
        int count = 0;
        for (double score : scores) {
            if (!Double.isNaN(score)) {
                sum += score;
                count++;
            }
        }
        return sum / count;
    }

    public double share(int member) {
        double floor = floor();
        double total = 0;
        for (int i = 0; i < regrets.length; i++) {
            total += rawWeight(i, floor);
        }
        return total > 0 && Double.isFinite(total) ? rawWeight(member, floor) / total : 1.0 / regrets.length;
    }

    void toShares(double[] scores) {
        double floor = floor();
        double total = 0;
        int present = 0;
        for (int i = 0; i < scores.length; i++) {
            if (!Double.isNaN(scores[i])) {
                scores[i] = rawWeight(i, floor);
                total += scores[i];
                present++;
            }
        }
        boolean weighs = total > 0 && Double.isFinite(total);
        for (int i = 0; i < scores.length; i++) {
            scores[i] = Double.isNaN(scores[i]) ? 0 : weighs ? scores[i] / total : 1.0 / present;
        }
    }

    double usualSlope() {
        return usualSlope;
    }

    /** The member will have to earn its share anew. */
    void resetRegret(int member) {
        regrets[member] = 0;
    }

    public void learn(double[] scores, double mixed, Loss loss, Label label, long round) {
        double slope = loss.slope(mixed, label.value());
        double size = Math.abs(slope);
        // One outlier must not decide the mix for thousands of events.
        double limit =
                loss.task() == Task.CLASSIFICATION || usualSlope == 0 ? size : Math.min(size, SLOPE_CLIP * usualSlope);
        usualSlope = Math.max(
                usualSlope + (Math.min(size, 2 * limit) - usualSlope) / Math.min(30.0, (double) round),
                size > 0 ? 1e-6 : 0);
        addRegrets(
                scores,
                mixed,
                label.importance() * Math.copySign(limit, slope),
                loss.task() == Task.CLASSIFICATION ? Evidence.of(mixed) : 1);
    }

    /** Takes a loss such as a quantile's in the label's own units, and cuts no slope off: that would shift its aim. */
    public void learnInOwnUnits(double[] scores, double mixed, Loss loss, Input input, Label label) {
        if (loss.dependsOnResidualOnly() && loss != Losses.squared()) {
            addRegrets(
                    scores,
                    mixed,
                    label.importance() * loss.slope(input.unscale(mixed), input.unscale(label.value())),
                    1);
        } else {
            learn(scores, mixed, loss, label, input.round());
        }
    }

    private void addRegrets(double[] scores, double mixed, double gradient, double evidence) {
        double kept = evidence == 1 ? DISCOUNT : 1 - (1 - DISCOUNT) * evidence;
        for (int i = 0; i < regrets.length; i++) {
            if (Double.isNaN(scores[i])) {
                squaredRegrets[i] = flush(kept * squaredRegrets[i]);
                continue;
            }
            double regret = gradient * (mixed - scores[i]);
            regrets[i] = flush(kept * regrets[i] + regret);
            squaredRegrets[i] = flush(kept * squaredRegrets[i] + regret * regret);
        }
    }

    /** Subnormal numbers are slow, and a stream of equal events would end in them. */
    private static double flush(double value) {
        return Math.abs(value) < 1e-150 ? 0 : value;
    }

    public void transfer(StateStream state) {
        for (double[] sums : new double[][] {regrets, squaredRegrets}) {
            StateStream.check(state.size(sums.length) == sums.length, "a mix has the wrong number of members");
            state.numbers(sums, 0, sums.length);
        }
        usualSlope = state.number(usualSlope);
    }
}
