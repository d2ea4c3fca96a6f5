package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Some predictions' errors, and how they compare with the naive rules, the baseline and the labels' own spread. It covers the events that a release with
 * these figures has learned. Means are weighted by importance, and a figure that does not apply is NaN.
 */
@SuppressWarnings("EnumOrdinal")
public final class Skill {
    private static final List<NaiveRule> RULES = List.of(NaiveRule.values());

    /** Margins are counted in bins of an eighth, from −8 to 8. */
    private static final int BINS = 128;

    private static final double BINS_PER_UNIT = 8;

    /** Places in the sums, which never change. Each naive rule has one. */
    private static final int EVENTS = 0;

    private static final int WEIGHT = 1;
    private static final int LOSS = 2;
    private static final int SQUARED_ERROR = 3;
    private static final int LABEL_MEAN = 4;
    private static final int LABEL_SQUARES = 5;
    private static final int NAIVE = 6;
    private static final int FIRST_SEASONAL = NAIVE + 2;

    private static final int OGD_LOSS = NAIVE + RULES.size();
    private static final int ABSOLUTE_ERROR = OGD_LOSS + 1;
    private static final int LOG_LOSS = OGD_LOSS + 2;
    private static final int CORRECT = OGD_LOSS + 3;

    /** These four are of the events that had a baseline. */
    private static final int BASELINE_EVENTS = OGD_LOSS + 4;

    private static final int BASELINE_WEIGHT = OGD_LOSS + 5;
    private static final int BASELINE_LOSS = OGD_LOSS + 6;
    private static final int LOSS_BESIDE_BASELINE = OGD_LOSS + 7;

    private final double[] sums = new double[LOSS_BESIDE_BASELINE + 1];

    /** False for the warm figures, since the bins would double a classifier's bookkeeping. */
    private final boolean countsMargins;

    /** For two classes: the negatives' weight in each bin, and then the positives'. */
    private double @Nullable [] margins;

    /**
     * Events that were given about the same probability.
     *
     * @param predicted their mean probability of the positive class
     * @param observed the share of them that were positive
     * @param weight how many they were
     */
    public record Band(double predicted, double observed, double weight) {}

    Skill(boolean countsMargins) {
        this.countsMargins = countsMargins;
    }

    void add(Outcome outcome, double label, double importance) {
        sums[EVENTS]++;
        sums[LOSS] += importance * outcome.loss();
        for (int rule = 0; rule < RULES.size(); rule++) {
            sums[NAIVE + rule] += importance * outcome.naiveLoss(rule);
        }
        sums[OGD_LOSS] += importance * outcome.ogdLoss();
        if (!Double.isNaN(outcome.baselineLoss())) {
            sums[BASELINE_EVENTS]++;
            sums[BASELINE_WEIGHT] += importance;
            sums[BASELINE_LOSS] += importance * outcome.baselineLoss();
            sums[LOSS_BESIDE_BASELINE] += importance * outcome.loss();
        }
        double prediction = outcome.forecast().prediction();
        if (Double.isNaN(outcome.logLoss())) {
            sums[SQUARED_ERROR] += importance * (label - prediction) * (label - prediction);
            sums[ABSOLUTE_ERROR] += importance * Math.abs(label - prediction);
            addLabels(importance, label, 0);
        } else {
            sums[LOG_LOSS] += importance * outcome.logLoss();
            sums[CORRECT] += outcome.hit() ? importance : 0;
            if (countsMargins && !Double.isNaN(label)) {
                // A margin of 0 names the negative class, so it ends the bin below.
                double bin = Math.ceil(prediction * BINS_PER_UNIT) + BINS / 2.0 - 1;
                margins()[(int) Vectors.clamp(bin, 0, BINS - 1) + (label > 0 ? BINS : 0)] += importance;
            }
        }
        sums[WEIGHT] += importance;
    }

    /** Chan's update, which keeps its digits where the labels lie far from 0. */
    private void addLabels(double weight, double mean, double squares) {
        if (weight > 0) {
            double share = weight / (sums[WEIGHT] + weight);
            double shift = mean - sums[LABEL_MEAN];
            sums[LABEL_SQUARES] += squares + shift * shift * sums[WEIGHT] * share;
            sums[LABEL_MEAN] += shift * share;
        }
    }

    void merge(Skill more) {
        addLabels(more.sums[WEIGHT], more.sums[LABEL_MEAN], more.sums[LABEL_SQUARES]);
        for (int i = 0; i < sums.length; i++) {
            sums[i] += i == LABEL_MEAN || i == LABEL_SQUARES ? 0 : more.sums[i];
        }
        if (countsMargins && more.margins != null) {
            Vectors.add(1, more.margins, margins());
        }
    }

    private double[] margins() {
        margins = margins == null ? new double[2 * BINS] : margins;
        return margins;
    }

    /** How many predictions it covers. */
    public long events() {
        return (long) sums[EVENTS];
    }

    Contest against(NaiveRule rule) {
        return new Contest(events(), sums[LOSS], sums[NAIVE + rule.ordinal()]);
    }

    Contest againstBaseline() {
        return new Contest((long) sums[BASELINE_EVENTS], sums[LOSS_BESIDE_BASELINE], sums[BASELINE_LOSS]);
    }

    /** The model's mean loss on these events. */
    public double loss() {
        return sums[LOSS] / sums[WEIGHT];
    }

    /** The rule's mean loss on them. */
    public double loss(NaiveRule rule) {
        return sums[NAIVE + rule.ordinal()] / sums[WEIGHT];
    }

    /** The rule with the least loss; of equals, the simplest. */
    public NaiveRule naive() {
        NaiveRule best = NaiveRule.LAST_LABEL;
        for (NaiveRule rule : RULES) {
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
        return sums[OGD_LOSS] / sums[WEIGHT];
    }

    /** The baseline's mean loss, on the events that had one. */
    public double baselineLoss() {
        return sums[BASELINE_LOSS] / sums[BASELINE_WEIGHT];
    }

    /** The model's mean loss on those same events. */
    public double lossBesideBaseline() {
        return sums[LOSS_BESIDE_BASELINE] / sums[BASELINE_WEIGHT];
    }

    /** For numbers: the mean absolute error. */
    public double mae() {
        return meanOf(ABSOLUTE_ERROR, !isOfClasses());
    }

    /** For numbers: the root of the mean squared error. */
    public double rmse() {
        return Math.sqrt(meanOf(SQUARED_ERROR, !isOfClasses()));
    }

    /** For classes: the mean log loss. */
    public double logLoss() {
        return meanOf(LOG_LOSS, isOfClasses());
    }

    /** For classes: the share that was right. */
    public double accuracy() {
        return meanOf(CORRECT, isOfClasses());
    }

    /** A class is either named right, or has some log loss. */
    private boolean isOfClasses() {
        return sums[LOG_LOSS] + sums[CORRECT] > 0;
    }

    private double meanOf(int sum, boolean applies) {
        return applies ? sums[sum] / sums[WEIGHT] : Double.NaN;
    }

    /** For numbers: 1 minus the squared error over the labels' variance. */
    public double r2() {
        return sums[LABEL_SQUARES] > 0 ? 1 - sums[SQUARED_ERROR] / sums[LABEL_SQUARES] : Double.NaN;
    }

    /** For two classes: the share of events called positive that were; 0 if none was called so. */
    public double precision() {
        double right = weight(BINS + BINS / 2, 2 * BINS);
        return right == 0 ? 0 : right / (right + weight(BINS / 2, BINS));
    }

    /** For two classes: the share of positive events that were called so. */
    public double recall() {
        return weight(BINS + BINS / 2, 2 * BINS) / weight(BINS, 2 * BINS);
    }

    /** For two classes: the chance that a positive event has a larger margin than a negative one, to an eighth. */
    public double auc() {
        double below = 0;
        double ordered = 0;
        for (int bin = 0; bin < BINS; bin++) {
            double negatives = weight(bin, bin + 1);
            ordered += weight(BINS + bin, BINS + bin + 1) * (below + negatives / 2);
            below += negatives;
        }
        return ordered / (below * weight(BINS, 2 * BINS));
    }

    /** For two classes: about ten bands of equal weight, from the lowest probability up. Else empty. */
    public List<Band> calibration() {
        List<Band> bands = new ArrayList<>();
        double total = weight(0, 2 * BINS);
        double predicted = 0;
        int from = 0;
        for (int bin = 0; bin < BINS && total > 0; bin++) {
            double middle = (bin + 0.5 - BINS / 2.0) / BINS_PER_UNIT;
            predicted += (weight(bin, bin + 1) + weight(BINS + bin, BINS + bin + 1)) / (1 + Math.exp(-middle));
            double positives = weight(BINS + from, BINS + bin + 1);
            double all = positives + weight(from, bin + 1);
            if (all >= total / 10 || (bin == BINS - 1 && all > 0)) {
                bands.add(new Band(predicted / all, positives / all, all));
                predicted = 0;
                from = bin + 1;
            }
        }
        return bands;
    }

    private double weight(int from, int to) {
        if (margins == null) {
            return Double.NaN;
        }
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += margins[i];
        }
        return sum;
    }

    /** The count of events, and the sums and bins that are not 0, by a number that never changes. */
    Map<Integer, Double> entries() {
        Map<Integer, Double> entries = new TreeMap<>();
        for (int i = 0; i < sums.length; i++) {
            if (i == EVENTS || sums[i] != 0) {
                entries.put(-1 - i, sums[i]);
            }
        }
        for (int i = 0; margins != null && i < margins.length; i++) {
            if (margins[i] != 0) {
                entries.put(i, margins[i]);
            }
        }
        return entries;
    }

    /** Passes over a number that {@link #entries()} never gives. */
    void set(int entry, double value) {
        if (entry < 0 && entry >= -sums.length) {
            sums[-1 - entry] = value;
        } else if (entry >= 0 && entry < 2 * BINS) {
            margins()[entry] = value;
        }
    }

    void write(StateWriter out) {
        long present = 0;
        for (int i = 0; i < sums.length; i++) {
            present |= sums[i] == whenAbsent(i) ? 0 : 1L << i;
        }
        out.count(present);
        for (int i = 0; i < sums.length; i++) {
            if ((present >> i & 1) != 0) {
                out.number(sums[i]);
            }
        }
        for (int i = 0; margins != null && i < margins.length; i++) {
            if (margins[i] != 0) {
                out.count(i + 1L);
                out.number(margins[i]);
            }
        }
        out.count(0);
    }

    /** Without times the last rules all repeat the last label. */
    private double whenAbsent(int sum) {
        return sum >= FIRST_SEASONAL && sum < OGD_LOSS ? sums[NAIVE] : 0;
    }

    void read(StateReader in) {
        long present = in.count();
        for (int i = 0; i < sums.length; i++) {
            sums[i] = (present >> i & 1) != 0 ? in.number() : whenAbsent(i);
        }
        for (long bin = in.count(); bin != 0; bin = in.count()) {
            set((int) Math.min(2 * BINS, Math.abs(bin - 1)), in.number());
        }
    }
}
