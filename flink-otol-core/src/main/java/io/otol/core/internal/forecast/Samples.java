package io.otol.core.internal.forecast;

import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;

/** Statistics of arrays in which NaN is a missing value. Those of no values are NaN. */
final class Samples {
    private Samples() {}

    static double[] of(int length, IntToDoubleFunction byPosition) {
        double[] values = new double[length];
        Arrays.setAll(values, byPosition);
        return values;
    }

    static int count(double[] values) {
        return count(values, value -> true);
    }

    static int count(double[] values, DoublePredicate test) {
        int count = 0;
        for (double value : values) {
            count += !Double.isNaN(value) && test.test(value) ? 1 : 0;
        }
        return count;
    }

    static double mean(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += Double.isNaN(value) ? 0 : value;
        }
        return sum / count(values);
    }

    /** No value counts as farther from the median than so many mean distances. It sorts the array. */
    static double winsorisedMean(double[] values, double most) {
        double median = quantile(values, 0.5);
        double reach = most * meanSize(of(values.length, i -> values[i] - median));
        return mean(of(values.length, i -> Vectors.clamp(values[i], median - reach, median + reach)));
    }

    /** Breiman's garrote: 0 unless the estimate's square exceeds the doubt, and shrunk ever less beyond that. */
    static double garrote(double estimate, double doubt) {
        return estimate * estimate > doubt ? estimate - doubt / estimate : 0;
    }

    /** Less their mean, with 0 for a missing one. */
    static double[] centred(double[] values) {
        double mean = mean(values);
        return of(values.length, i -> Double.isNaN(values[i]) ? 0 : values[i] - mean);
    }

    static double meanSize(double[] values) {
        return mean(of(values.length, i -> Math.abs(values[i])));
    }

    /** At a position that may have a fraction. */
    static double at(double[] values, double position) {
        int below = (int) position;
        return position == below
                ? values[below]
                : values[below] + (position - below) * (values[below + 1] - values[below]);
    }

    static double median(double[] values, int from, int to) {
        return quantile(Arrays.copyOfRange(values, Math.max(0, from), Math.min(values.length, to)), 0.5);
    }

    static double sizeQuantile(double[] values, double level) {
        return quantile(of(values.length, i -> Math.abs(values[i])), level);
    }

    /** It sorts the array. */
    static double quantile(double[] values, double level) {
        Arrays.sort(values);
        int count = count(values);
        if (count == 0) {
            return Double.NaN;
        }
        return at(values, level * (count - 1));
    }

    /** The least-squares line through the window around each position, at that position. Windows are whole at the ends too. */
    static double[] localLine(double[] values, int window) {
        int length = values.length;
        double centre = mean(values);
        double[][] sums = new double[5][length + 1];
        for (int t = 0; t < length; t++) {
            double weight = Double.isNaN(values[t]) ? 0 : 1;
            double value = weight == 0 ? 0 : values[t] - centre;
            sums[0][t + 1] = sums[0][t] + weight;
            sums[1][t + 1] = sums[1][t] + weight * t;
            sums[2][t + 1] = sums[2][t] + weight * t * t;
            sums[3][t + 1] = sums[3][t] + value;
            sums[4][t + 1] = sums[4][t] + value * t;
        }
        double[] line = new double[length];
        for (int t = 0; t < length; t++) {
            int from = Math.max(0, Math.min(t - window / 2, length - window));
            int to = Math.min(length, from + window);
            double count = sums[0][to] - sums[0][from];
            double middle = (sums[1][to] - sums[1][from]) / count;
            double sum = sums[3][to] - sums[3][from];
            // Adding the window keeps a few points at one end from tilting the line.
            double squares = sums[2][to] - sums[2][from] - count * middle * middle + (window - count) * window + 1e-9;
            double slope = (sums[4][to] - sums[4][from] - sum * middle) / squares;
            line[t] = count == 0 ? t == 0 ? centre : line[t - 1] : centre + sum / count + slope * (t - middle);
        }
        return line;
    }
}
