package io.otol.core.internal.paper;

import io.otol.core.part.Iterations;
import io.otol.core.part.StepSchedule;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Construct's steps: iteration j of a round steps by the round's factor times entry j of a table. */
public final class InnerSteps {
    private static final int CHAINS = 4;

    /** Fewer steps are no slower than a series. */
    private static final int FEWEST_FOR_SERIES = 8;

    /** The inverse of the logistic loss's curvature, which a fitted step is divided by. */
    private static final double LOGISTIC_STRETCH = 4;

    final StepSize factor;
    final Iterations iterations;
    final double[] table;
    final double largest;

    /** Running sums of the table, and running sums of those. */
    private final double[] sums;

    private final double[] sumsOfSums;
    private final double usualRate;
    private final double usualResidual;

    /** Made when a logistic loss first asks for it. Two threads may each make one, and they are equal. */
    private @Nullable LogisticClimb usualClimb;

    /** @param usualRate the argument of {@link #meanResidual} that most rounds have, or NaN */
    private InnerSteps(StepSize factor, StepSchedule shape, Iterations iterations, double usualRate) {
        this.factor = factor;
        this.iterations = iterations;
        int count = iterations.at(Long.MAX_VALUE);
        table = new double[count];
        sums = new double[count + 1];
        sumsOfSums = new double[count + 1];
        for (int j = 0; j < count; j++) {
            table[j] = shape.at(j + 1L);
            sums[j + 1] = sums[j] + table[j];
            sumsOfSums[j + 1] = sumsOfSums[j] + sums[j + 1];
        }
        largest = Arrays.stream(table).max().orElse(0);
        this.usualRate = usualRate;
        usualResidual = multiplyOut(usualRate, count);
    }

    /** Steps of the factor, by round, times the shape, by iteration. */
    public static InnerSteps of(StepSize factor, StepSchedule shape, Iterations iterations) {
        return new InnerSteps(factor, shape, iterations, Double.NaN);
    }

    /** Steps of share/√j times the step that would fit the event exactly. */
    public static InnerSteps fitted(double share, Iterations iterations) {
        return new InnerSteps(StepSize.fitted(share), StepSchedule.inverseSqrt(1), iterations, share);
    }

    /** The mean over j of (1 − rate·η₁)…(1 − rate·ηⱼ): the share of a squared loss's residual that Construct leaves. */
    double meanResidual(double rate, int count) {
        boolean usual = count == table.length && Math.abs(rate - usualRate) <= 1e-15 * rate;
        return usual ? usualResidual : multiplyOut(rate, count);
    }

    /** The shortcut for a logistic loss's steps at this rate; null unless it is the rate that most rounds have. */
    @Nullable
    LogisticClimb climbAt(double rate, int count) {
        if (count != table.length
                || count < FEWEST_FOR_SERIES
                || !(Math.abs(rate - LOGISTIC_STRETCH * usualRate) <= 1e-15 * rate)
                || rate * sums[count] > LogisticClimb.LONGEST) {
            return null;
        }
        LogisticClimb climb = usualClimb;
        if (climb == null) {
            climb = new LogisticClimb(table, LOGISTIC_STRETCH * usualRate);
            usualClimb = climb;
        }
        return climb;
    }

    /** Four stretches of the table side by side, because one chain of products would leave the processor waiting. */
    private double multiplyOut(double rate, int count) {
        int stretch = count / CHAINS;
        double p0 = 1;
        double p1 = 1;
        double p2 = 1;
        double p3 = 1;
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int j = 0; j < stretch; j++) {
            p0 *= 1 - rate * table[j];
            p1 *= 1 - rate * table[j + stretch];
            p2 *= 1 - rate * table[j + 2 * stretch];
            p3 *= 1 - rate * table[j + 3 * stretch];
            s0 += p0;
            s1 += p1;
            s2 += p2;
            s3 += p3;
        }
        double sum = s0 + p0 * (s1 + p1 * (s2 + p2 * s3));
        double product = p0 * p1 * p2 * p3;
        for (int j = CHAINS * stretch; j < count; j++) {
            product *= 1 - rate * table[j];
            sum += product;
        }
        return sum / count;
    }

    /** How many steps it takes, of at most count, until their sum reaches the distance. */
    int stepsToCover(double distance, int count) {
        int low = 0;
        int high = count;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sums[middle] < distance) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    double sum(int steps) {
        return sums[steps];
    }

    /** The mean distance covered over count iterations, when only the first few of them step. */
    double meanSum(int steps, int count) {
        return (sumsOfSums[steps] + (count - steps) * sums[steps]) / count;
    }
}
