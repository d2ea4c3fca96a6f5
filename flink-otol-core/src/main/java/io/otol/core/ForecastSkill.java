package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How forecasts did once their labels came, beside the seasonal naive forecast from the same times. A figure that does not
 * apply is NaN. Not safe for several threads.
 */
public final class ForecastSkill {
    /** Places in a step's sums. All but the count are weighted. */
    private static final int COUNT = 0;

    private static final int WEIGHT = 1;
    private static final int LABEL_SIZE = 2;
    private static final int ERROR = 3;
    private static final int ERROR_SIZE = 4;
    private static final int NAIVE_ERROR_SIZE = 5;
    private static final int COVERED = 6;

    /** These three are of the labels whose key had a unit for MASE. */
    private static final int SCALED_WEIGHT = 7;

    private static final int SCALED_ERROR = 8;
    private static final int SCALED_NAIVE_ERROR = 9;
    private static final int SUMS = 10;

    private final List<double[]> byStep = new ArrayList<>();

    /**
     * The figures of some steps.
     *
     * @param step from 1 on; 0 for all together
     * @param labels how many times a label was compared with a forecast
     * @param wape the sum of the absolute errors, over that of the absolute labels
     * @param bias the sum of forecast less label, over the same: positive if forecasts were too high
     * @param mase the mean absolute error, each over that which the seasonal naive rule had had on its key, one period ahead
     * @param coverage the share of labels within their interval
     */
    public record Figures(
            int step,
            long labels,
            double wape,
            double bias,
            double mase,
            double coverage,
            double naiveWape,
            double naiveMase) {}

    /**
     * One step of a forecast, and its label.
     *
     * @param weight how many of the key's labels the forecast stands for
     * @param unit of MASE; 0 if there is none
     */
    record Check(
            int step, double weight, double label, double prediction, boolean covered, double naive, double unit) {}

    /** One that has seen no forecast. */
    public ForecastSkill() {}

    /** Takes in the forecasts that this event's label was compared with. */
    public void add(Outcome outcome) {
        for (Check check : outcome.checks()) {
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

    /** Takes in all that another has seen, which stays as it is. */
    public void merge(ForecastSkill more) {
        for (int place = 0; place < more.byStep.size(); place++) {
            Vectors.add(1, more.byStep.get(place), sumsOf(place));
        }
    }

    /** Whether no forecast has met a label yet. */
    public boolean isEmpty() {
        return byStep.isEmpty();
    }

    /** Of all steps together. */
    public Figures overall() {
        double[] total = new double[SUMS];
        byStep.forEach(sums -> Vectors.add(1, sums, total));
        return figures(0, total);
    }

    /** Of each step that has met a label, the nearest first. */
    public List<Figures> steps() {
        return IntStream.range(0, byStep.size())
                .mapToObj(place -> figures(place + 1, byStep.get(place)))
                .filter(figures -> figures.labels > 0)
                .toList();
    }

    private static Figures figures(int step, double[] sums) {
        double size = sums[LABEL_SIZE] > 0 ? sums[LABEL_SIZE] : Double.NaN;
        return new Figures(
                step,
                (long) sums[COUNT],
                sums[ERROR_SIZE] / size,
                sums[ERROR] / size,
                sums[SCALED_ERROR] / sums[SCALED_WEIGHT],
                sums[COVERED] / sums[WEIGHT],
                sums[NAIVE_ERROR_SIZE] / size,
                sums[SCALED_NAIVE_ERROR] / sums[SCALED_WEIGHT]);
    }

    /** All of it, to be stored or sent. */
    public byte[] toBytes() {
        StateWriter out = new StateWriter(null);
        write(out);
        return out.toBytes();
    }

    /** Reads what {@link #toBytes} wrote. */
    public static ForecastSkill fromBytes(byte[] bytes) {
        StateReader in = new StateReader(bytes, null);
        ForecastSkill skill = new ForecastSkill();
        skill.read(in);
        in.finish();
        return skill;
    }

    void write(StateWriter out) {
        out.count(byStep.size());
        byStep.forEach(sums -> out.numbers(sums, 0, SUMS));
    }

    void read(StateReader in) {
        for (int place = 0, steps = in.length(); place < steps; place++) {
            in.numbers(sumsOf(place), 0, SUMS);
        }
    }
}
