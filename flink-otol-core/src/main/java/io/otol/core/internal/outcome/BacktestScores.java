package io.otol.core.internal.outcome;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;

/** Sums of how forecasts did once their labels came, by step. */
public final class BacktestScores {
    /** Places in a step's sums. All but the count are weighted. */
    public static final int COUNT = 0;

    public static final int WEIGHT = 1;
    public static final int LABEL_SIZE = 2;
    public static final int ERROR = 3;
    public static final int ERROR_SIZE = 4;
    public static final int NAIVE_ERROR_SIZE = 5;
    public static final int COVERED = 6;

    /** These three are of the labels whose key had a unit for MASE. */
    public static final int SCALED_WEIGHT = 7;

    public static final int SCALED_ERROR = 8;
    public static final int SCALED_NAIVE_ERROR = 9;
    public static final int SUMS = 10;

    private final List<double[]> byStep = new ArrayList<>();

    /**
     * One step of a forecast, and its label.
     *
     * @param weight how many of the key's labels the forecast stands for
     * @param unit of MASE; 0 if there is none
     */
    public record Check(
            int step, double weight, double label, double prediction, boolean covered, double naive, double unit) {}

    /** Takes in the forecasts that one label was compared with. */
    public void add(List<Check> checks) {
        for (Check check : checks) {
            double[] sums = sumsOf(check.step - 1);
            double error = check.weight * (check.prediction - check.label);
            double naiveError = check.weight * Math.abs(check.naive - check.label);
            sums[COUNT]++;
            sums[WEIGHT] += check.weight;
            sums[LABEL_SIZE] += check.weight * Math.abs(check.label);
            sums[ERROR] += error;
            sums[ERROR_SIZE] += Math.abs(error);
            sums[NAIVE_ERROR_SIZE] += naiveError;
            sums[COVERED] += check.covered ? check.weight : 0;
            if (check.unit > 0) {
                sums[SCALED_WEIGHT] += check.weight;
                sums[SCALED_ERROR] += Math.abs(error) / check.unit;
                sums[SCALED_NAIVE_ERROR] += naiveError / check.unit;
            }
        }
    }

    private double[] sumsOf(int place) {
        while (byStep.size() <= place) {
            byStep.add(new double[SUMS]);
        }
        return byStep.get(place);
    }

    /** Takes in all that another has seen, which stays as it is. Returns itself. */
    public BacktestScores merge(BacktestScores more) {
        for (int place = 0; place < more.byStep.size(); place++) {
            Vectors.add(1, more.byStep.get(place), sumsOf(place));
        }
        return this;
    }

    /** Do not change them. */
    public List<double[]> byStep() {
        return byStep;
    }

    public void transfer(StateStream state) {
        for (int place = 0, steps = state.length(byStep.size()); place < steps; place++) {
            state.numbers(sumsOf(place), 0, SUMS);
        }
    }
}
