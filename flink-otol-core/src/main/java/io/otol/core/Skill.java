package io.otol.core;

import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Sum;
import java.util.ArrayList;
import java.util.List;

/**
 * Some predictions' errors, and how they compare with the naive rules, the baseline and the labels' own spread. Means are weighted by
 * importance, and a figure that does not apply is NaN.
 */
public final class Skill {
    private static final int BINS = Scores.BINS;

    private final Scores scores;

    /**
     * Events that were given about the same probability.
     *
     * @param predicted their mean probability of the positive class
     * @param observed the share of them that were positive
     * @param weight how many they were
     */
    public record Band(double predicted, double observed, double weight) {}

    Skill(Scores scores) {
        this.scores = scores;
    }

    /** How many predictions it covers. */
    public long events() {
        return (long) scores.get(Sum.EVENTS);
    }

    /** The sum of their importances. */
    public double weight() {
        return scores.get(Sum.WEIGHT);
    }

    /** How many of them had a baseline. */
    public long baselineEvents() {
        return (long) scores.get(Sum.BASELINE_EVENTS);
    }

    /** The sum of the importances of those. */
    public double baselineWeight() {
        return scores.get(Sum.BASELINE_WEIGHT);
    }

    /** The model's mean loss on these events. */
    public double loss() {
        return scores.mean(Sum.LOSS);
    }

    /** The rule's mean loss on them. */
    public double loss(NaiveRule rule) {
        return scores.mean(Sum.valueOf(rule.name()));
    }

    /** The rule with the least loss; of equals, the simplest. */
    public NaiveRule naive() {
        NaiveRule best = NaiveRule.LAST_LABEL;
        for (NaiveRule rule : NaiveRule.values()) {
            best = loss(rule) < loss(best) ? rule : best;
        }
        return best;
    }

    /** The mean loss of {@link #naive()}. */
    public double naiveLoss() {
        return loss(naive());
    }

    /** The mean loss of a plain OGD. */
    public double ogdLoss() {
        return scores.mean(Sum.OGD_LOSS);
    }

    /** The baseline's mean loss, on the events that had one. */
    public double baselineLoss() {
        return scores.get(Sum.BASELINE_LOSS) / scores.get(Sum.BASELINE_WEIGHT);
    }

    /** The model's mean loss on those same events. */
    public double lossBesideBaseline() {
        return scores.get(Sum.LOSS_BESIDE_BASELINE) / scores.get(Sum.BASELINE_WEIGHT);
    }

    /** For numbers: the mean absolute error. */
    public double mae() {
        return meanOf(Sum.ABSOLUTE_ERROR, !isOfClasses());
    }

    /** For numbers: the root of the mean squared error. */
    public double rmse() {
        return Math.sqrt(meanOf(Sum.SQUARED_ERROR, !isOfClasses()));
    }

    /** For classes: the mean log loss. */
    public double logLoss() {
        return meanOf(Sum.LOG_LOSS, isOfClasses());
    }

    /** For classes: the share that was right. */
    public double accuracy() {
        return meanOf(Sum.CORRECT, isOfClasses());
    }

    /** A class is either named right, or has some log loss. */
    private boolean isOfClasses() {
        return scores.get(Sum.LOG_LOSS) + scores.get(Sum.CORRECT) > 0;
    }

    private double meanOf(Sum sum, boolean applies) {
        return applies ? scores.mean(sum) : Double.NaN;
    }

    /** For numbers: 1 minus the squared error over the labels' variance. */
    public double r2() {
        return scores.get(Sum.LABEL_SQUARES) > 0
                ? 1 - scores.mean(Sum.SQUARED_ERROR) * scores.get(Sum.LABEL_WEIGHT) / scores.get(Sum.LABEL_SQUARES)
                : Double.NaN;
    }

    /** For two classes: the share of events called positive that were; 0 if none was called so. */
    public double precision() {
        double right = scores.binWeight(BINS + BINS / 2, 2 * BINS);
        return right == 0 ? 0 : right / (right + scores.binWeight(BINS / 2, BINS));
    }

    /** For two classes: the share of positive events that were called so. */
    public double recall() {
        return scores.binWeight(BINS + BINS / 2, 2 * BINS) / scores.binWeight(BINS, 2 * BINS);
    }

    /** For two classes: the chance that a positive event has a larger margin than a negative one, to an eighth. */
    public double auc() {
        double below = 0;
        double ordered = 0;
        for (int bin = 0; bin < BINS; bin++) {
            double negatives = scores.binWeight(bin, bin + 1);
            ordered += scores.binWeight(BINS + bin, BINS + bin + 1) * (below + negatives / 2);
            below += negatives;
        }
        return ordered / (below * scores.binWeight(BINS, 2 * BINS));
    }

    /** For two classes: about ten bands of equal weight, from the lowest probability up. Else empty. */
    public List<Band> calibration() {
        List<Band> bands = new ArrayList<>();
        double total = scores.binWeight(0, 2 * BINS);
        double predicted = 0;
        int from = 0;
        for (int bin = 0; bin < BINS && total > 0; bin++) {
            double middle = (bin + 0.5 - BINS / 2.0) / Scores.BINS_PER_UNIT;
            predicted += (scores.binWeight(bin, bin + 1) + scores.binWeight(BINS + bin, BINS + bin + 1))
                    / (1 + Math.exp(-middle));
            double positives = scores.binWeight(BINS + from, BINS + bin + 1);
            double all = positives + scores.binWeight(from, bin + 1);
            if (all >= total / 10 || (bin == BINS - 1 && all > 0)) {
                bands.add(new Band(predicted / all, positives / all, all));
                predicted = 0;
                from = bin + 1;
            }
        }
        return bands;
    }
}
