package io.otol.core.internal.safety;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import io.otol.core.part.Loss;
import io.otol.core.part.Task;

/**
 * The range that a regression's predictions are kept in: that of the labels so far, widened on both sides by twice its own
 * width. The first few labels say little of that width, so it is at least the largest size of a label over their number. It
 * holds no negative number until a label is one.
 */
final class LabelRange {
    /** A trend may go on for twice as long as it has lasted. */
    private static final double WIDTHS = 2;

    private double lowest = Double.POSITIVE_INFINITY;
    private double highest = Double.NEGATIVE_INFINITY;

    private long labels;

    void add(double label) {
        labels++;
        lowest = Math.min(lowest, label);
        highest = Math.max(highest, label);
    }

    double farthestFrom(double value) {
        return value - lowest > highest - value ? lowest : highest;
    }

    /** The nearest score whose prediction lies in the range. A margin has no range. */
    double clip(Loss loss, double score) {
        if (lowest > highest || loss.task() == Task.CLASSIFICATION) {
            return score;
        }
        double prediction = loss.toPrediction(score);
        if (prediction >= lowest && prediction <= highest) {
            return score;
        }
        // A rate of 0 has no logarithm, so counts have a size of at least 1.
        double size = Math.max(loss.dependsOnResidualOnly() ? -lowest : 1, highest);
        double margin = WIDTHS * Math.max(highest - lowest, size / labels);
        double clipped = Vectors.clamp(
                prediction, lowest < 0 ? lowest - margin : Math.max(0, lowest - margin), highest + margin);
        return clipped == prediction ? score : loss.toScore(clipped);
    }

    void transfer(StateStream state) {
        lowest = state.number(lowest);
        highest = state.number(highest);
        labels = state.count(labels);
    }
}
