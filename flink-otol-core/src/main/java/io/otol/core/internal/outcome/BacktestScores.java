package io.otol.core.internal.outcome;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import io.otol.core.internal.quantile.Range;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Sums of how forecasts did once their labels came, by step. */
public final class BacktestScores implements StateStream.Stored {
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

    /** The same for the sums of whole forecasts. */
    private final double[] ofTotals = new double[SUMS];

    /** By a quantile's level: the weight of the totals that had it, and of those that it held. */
    private final Map<String, double[]> held = new LinkedHashMap<>();

    /**
     * One step of a forecast and its label, or the sum of all its steps and that of their labels.
     *
     * @param step from 1 on; {@link #TOTAL} for the sum
     * @param weight how many of the key's labels the forecast stands for
     * @param unit of MASE; 0 if there is none
     */
    public record Check(Planning kind, int step, double weight, double label, Range said, double naive, double unit) {
        public static final int TOTAL = 0;
    }

    void add(Check check) {
        // Forecasts are fitted in floats, so that of a constant series is exact only to their precision.
        double rounding = Math.ulp((float) check.label);
        double[] sums = check.step == Check.TOTAL ? ofTotals : sumsOf(check.step - 1);
        check.said
                .quantiles()
                .forEach((level, quantile) -> addHeld(
                        level, new double[] {check.weight, check.label <= quantile + rounding ? check.weight : 0}));
        double error = check.weight * (check.said.prediction() - check.label);
        double naiveError = check.weight * Math.abs(check.naive - check.label);
        sums[COUNT]++;
        sums[WEIGHT] += check.weight;
        sums[LABEL_SIZE] += check.weight * Math.abs(check.label);
        sums[ERROR] += error;
        sums[ERROR_SIZE] += Math.abs(error);
        sums[NAIVE_ERROR_SIZE] += naiveError;
        sums[COVERED] += check.said.lower() - rounding <= check.label && check.label <= check.said.upper() + rounding
                ? check.weight
                : 0;
        if (check.unit > 0) {
            sums[SCALED_WEIGHT] += check.weight;
            sums[SCALED_ERROR] += Math.abs(error) / check.unit;
            sums[SCALED_NAIVE_ERROR] += naiveError / check.unit;
        }
    }

    private void addHeld(String level, double[] weights) {
        Vectors.add(1, weights, held.computeIfAbsent(level, any -> new double[2]));
    }

    private double[] sumsOf(int place) {
        while (byStep.size() <= place) {
            byStep.add(new double[SUMS]);
        }
        return byStep.get(place);
    }

    /** Takes in all that another has seen, which stays as it is. Returns itself. */
    BacktestScores merge(BacktestScores more) {
        Vectors.add(1, more.ofTotals, ofTotals);
        more.held.forEach(this::addHeld);
        for (int place = 0; place < more.byStep.size(); place++) {
            Vectors.add(1, more.byStep.get(place), sumsOf(place));
        }
        return this;
    }

    /** Do not change them. */
    public List<double[]> byStep() {
        return byStep;
    }

    /** Do not change them. */
    public double[] ofTotals() {
        return ofTotals;
    }

    /** By level, the share of the totals that lay at or below that quantile. */
    public Map<String, Double> heldShares() {
        Map<String, Double> shares = new LinkedHashMap<>();
        held.forEach((level, weights) -> shares.put(level, weights[1] / weights[0]));
        return Collections.unmodifiableMap(shares);
    }

    @Override
    public void transfer(StateStream state) {
        for (int place = 0, steps = state.length(byStep.size()); place < steps; place++) {
            state.numbers(sumsOf(place), 0, SUMS);
        }
        if (state.flag(ofTotals[COUNT] > 0)) {
            state.numbers(ofTotals, 0, SUMS);
            state.each(held, "", state::text, () -> new double[2], state::numbers);
        }
    }
}
