package io.otol.core.internal.recovery;

import io.otol.core.internal.codec.StateStream;
import java.util.Arrays;

/**
 * Finds the columns whose latest values fill only a sliver of their stored deviation, as they do once a shock has inflated
 * it, or their unit or origin has changed. An ordinary column leaves the list of suspects within a few events of each
 * window, so the audit mostly takes no time and no bytes. Column 0 is the label, and the features follow.
 */
final class RangeAudit {
    /** In stored deviations. A window of an ordinary column spans about five. */
    private static final double NARROW = 1;

    /** A column that was found narrow, as a slow trend is, is found again only once it is so many times narrower. */
    private static final double NARROWER = 4;

    /** A column of mostly zeros is narrow in many a window by chance, so it needs this many other values. */
    private static final int FEWEST_NON_ZEROS = 8;

    private static final int LABEL = 0;
    private static final int[] NO_COLUMNS = {};
    private static final double[] NO_NUMBERS = {};

    /** The suspects in their order, the least and the largest value of each, and how many were not 0. */
    private int[] columns = NO_COLUMNS;

    private double[] bounds = NO_NUMBERS;
    private int[] nonZeros = NO_COLUMNS;
    private int suspects;

    /** By column: the range that counts as narrow. Beyond its end that is {@link #NARROW}. */
    private double[] limits = NO_NUMBERS;

    /** Begins a window, in which every column is a suspect. */
    void open(int features) {
        suspects = 1 + features;
        reserve();
        for (int i = 0; i < suspects; i++) {
            columns[i] = i;
            nonZeros[i] = 0;
            bounds[2 * i] = Double.POSITIVE_INFINITY;
            bounds[2 * i + 1] = Double.NEGATIVE_INFINITY;
        }
    }

    /** Returns whether any suspect is left. */
    boolean observe(double[] features, double label, Recoverable model) {
        int kept = 0;
        for (int i = 0; i < suspects; i++) {
            int column = columns[i];
            double value = column == LABEL ? label : features[column - 1];
            // A missing value is NaN, and moves neither bound.
            double low = value < bounds[2 * i] ? value : bounds[2 * i];
            double high = value > bounds[2 * i + 1] ? value : bounds[2 * i + 1];
            double inverse = inverseDeviation(column, model);
            if (inverse > 0 && (high - low) * inverse < (column < limits.length ? limits[column] : NARROW)) {
                columns[kept] = column;
                nonZeros[kept] = nonZeros[i] + (Math.abs(value) > 0 ? 1 : 0);
                bounds[2 * kept] = low;
                bounds[2 * kept++ + 1] = high;
            }
        }
        suspects = kept;
        return kept > 0;
    }

    private static double inverseDeviation(int column, Recoverable model) {
        return column == LABEL ? model.inverseDeviationOfLabel() : model.inverseDeviationOfFeature(column - 1);
    }

    /** Ends the window. A column that stood still says nothing of its spread, and is no suspect. */
    Symptom close() {
        Symptom found = Symptom.NONE;
        for (int i = suspects - 1; i >= 0; i--) {
            if (range(i) > 0) {
                found = columns[i] == LABEL ? Symptom.NARROW_LABEL : Symptom.NARROW_FEATURE;
            }
        }
        return found;
    }

    private double range(int suspect) {
        return nonZeros[suspect] < FEWEST_NON_ZEROS ? 0 : bounds[2 * suspect + 1] - bounds[2 * suspect];
    }

    /** Gives the model new statistics for the features that were found narrow. */
    void restandardise(Recoverable model) {
        for (int i = 0; i < suspects; i++) {
            if (columns[i] != LABEL && range(i) > 0) {
                model.restandardise(columns[i] - 1, bounds[2 * i], bounds[2 * i + 1]);
            }
        }
    }

    /** Notes that the symptom which {@link #close} found is being tried, so that it is not found again as it is. */
    void excuse(Symptom symptom, Recoverable model) {
        for (int i = 0; i < suspects; i++) {
            int column = columns[i];
            if (range(i) > 0 && (column == LABEL) == (symptom == Symptom.NARROW_LABEL)) {
                int known = limits.length;
                if (column >= known) {
                    limits = Arrays.copyOf(limits, column + 1);
                    Arrays.fill(limits, known, column, NARROW);
                }
                limits[column] = range(i) * inverseDeviation(column, model) / NARROWER;
            }
        }
    }

    void forgetExcuses() {
        limits = NO_NUMBERS;
    }

    /** Drops the open window and the excuses, which were another model's. */
    void clear() {
        suspects = 0;
        forgetExcuses();
    }

    void transfer(StateStream state) {
        suspects = state.length(suspects);
        reserve();
        for (int i = 0; i < suspects; i++) {
            columns[i] = state.size(columns[i]);
            nonZeros[i] = state.size(nonZeros[i]);
        }
        state.numbers(bounds, 0, 2 * suspects);
        limits = state.numbers(limits);
    }

    private void reserve() {
        if (columns.length < suspects) {
            columns = new int[suspects];
            nonZeros = new int[suspects];
            bounds = new double[2 * suspects];
        }
    }
}
