package io.otol.core.internal.outcome;

import io.otol.core.internal.codec.StateStream;
import io.otol.core.internal.math.Vectors;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Sums over the outcomes of any events: one key's, a stretch of time's or a whole job's. They merge. Not safe for several threads. */
@SuppressWarnings("EnumOrdinal") // Each key has several, and an EnumMap would box every sum.
public final class Scores {
    /** Counts are of events; losses and errors are weighted by importance. Stored by position, and by name in summaries. */
    public enum Sum {
        WEIGHT,
        LOSS,
        ABSOLUTE_ERROR,
        SQUARED_ERROR,
        LOG_LOSS,
        CORRECT,
        EVENTS,
        OGD_LOSS,
        // The naive rules' losses, in the order of NaiveRule.
        LAST_LABEL,
        MEAN,
        DAY_AGO,
        WEEK_AGO,
        YEAR_AGO,
        // The spread of labels that are numbers.
        LABEL_WEIGHT,
        LABEL_MEAN,
        LABEL_SQUARES,
        // Of the events that had a baseline.
        BASELINE_EVENTS,
        BASELINE_WEIGHT,
        BASELINE_LOSS,
        LOSS_BESIDE_BASELINE,
        INTERVALS,
        COVERED,
        DRIFTS,
        REGRET,
        OGD_REGRET,
        // D-C-Risk. The first is the position of what it is measured against.
        COMPARATOR,
        RISK_SHARES,
        RISK,
        SQUARED_RISK,
        OGD_RISK
    }

    /** How many of the sums are kept, since a key pays for each in time and bytes. */
    public enum Extent {
        ERRORS(Sum.EVENTS.ordinal()),
        /** Also what compares them with the rivals'. */
        SKILL(Sum.INTERVALS.ordinal()),
        /** Also the bins of a classifier's margins. */
        ALL(Sum.values().length);

        private final int sums;

        Extent(int sums) {
            this.sums = sums;
        }
    }

    /** Margins are counted in bins of an eighth, from −8 to 8. */
    public static final int BINS = 128;

    public static final double BINS_PER_UNIT = 8;

    private static final int RULES = Sum.YEAR_AGO.ordinal() - Sum.LAST_LABEL.ordinal() + 1;
    private static final RiskComparator[] COMPARATORS = RiskComparator.values();
    private static final double LARGEST_SQUARED_RISK = 1e300;

    private final double[] sums;

    /** For two classes: the negatives' weight in each bin, and then the positives'. */
    private double @Nullable [] margins;

    public Scores(Extent extent) {
        sums = new double[extent.sums];
    }

    public void add(OutcomeData outcome) {
        double importance = outcome.importance;
        double prediction = outcome.forecast.prediction();
        boolean isNumber = Double.isNaN(outcome.logLoss);
        add(Sum.WEIGHT, importance);
        add(Sum.LOSS, importance * outcome.loss);
        if (isNumber) {
            double error = outcome.label - prediction;
            add(Sum.ABSOLUTE_ERROR, importance * Math.abs(error));
            add(Sum.SQUARED_ERROR, importance * (error * error));
        } else {
            add(Sum.LOG_LOSS, importance * outcome.logLoss);
            add(Sum.CORRECT, outcome.hit ? importance : 0);
        }
        if (keeps(Sum.EVENTS)) {
            addRivals(outcome);
            addLabels(isNumber ? importance : 0, outcome.label, 0);
        }
        if (keeps(Sum.INTERVALS)) {
            addTotals(outcome);
            if (isNumber) {
                add(Sum.INTERVALS, outcome.forecast.hasInterval() ? 1 : 0);
                add(Sum.COVERED, outcome.hit ? 1 : 0);
            } else if (outcome.className == null) {
                // A margin of 0 names the negative class, so it ends the bin below.
                double bin = Math.ceil(prediction * BINS_PER_UNIT) + BINS / 2.0 - 1;
                addToBin((int) Vectors.clamp(bin, 0, BINS - 1) + (outcome.label > 0 ? BINS : 0), importance);
            }
        }
    }

    private void addRivals(OutcomeData outcome) {
        double importance = outcome.importance;
        add(Sum.EVENTS, 1);
        add(Sum.OGD_LOSS, importance * outcome.ogdLoss);
        for (int rule = 0; rule < RULES; rule++) {
            sums[Sum.LAST_LABEL.ordinal() + rule] += importance * outcome.naiveLoss(rule);
        }
        if (!Double.isNaN(outcome.baselineLoss)) {
            add(Sum.BASELINE_EVENTS, 1);
            add(Sum.BASELINE_WEIGHT, importance);
            add(Sum.BASELINE_LOSS, importance * outcome.baselineLoss);
            add(Sum.LOSS_BESIDE_BASELINE, importance * outcome.loss);
        }
    }

    private void addTotals(OutcomeData outcome) {
        add(Sum.DRIFTS, outcome.drift ? 1 : 0);
        add(Sum.REGRET, outcome.regret);
        add(Sum.OGD_REGRET, outcome.ogdRegret);
        if (!Double.isNaN(outcome.risk) && admits(outcome.comparator)) {
            add(Sum.RISK_SHARES, 1);
            add(Sum.RISK, outcome.risk);
            set(Sum.SQUARED_RISK, Math.min(LARGEST_SQUARED_RISK, get(Sum.SQUARED_RISK) + outcome.risk * outcome.risk));
            add(Sum.OGD_RISK, Double.isNaN(outcome.ogdRisk) ? 0 : outcome.ogdRisk);
        }
    }

    /** Chan's update, which keeps its digits where the labels lie far from 0. */
    private void addLabels(double weight, double mean, double squares) {
        if (weight > 0) {
            double share = weight / (get(Sum.LABEL_WEIGHT) + weight);
            double shift = mean - get(Sum.LABEL_MEAN);
            add(Sum.LABEL_SQUARES, squares + shift * shift * get(Sum.LABEL_WEIGHT) * share);
            add(Sum.LABEL_MEAN, shift * share);
            add(Sum.LABEL_WEIGHT, weight);
        }
    }

    /** Takes in all the events of another of the same extent, which stays as it is. Returns itself. */
    public Scores merge(Scores more) {
        boolean withRisk = more.get(Sum.RISK_SHARES) > 0 && admits(more.comparator());
        for (int at = 0; at < sums.length; at++) {
            boolean adds = at >= Sum.COMPARATOR.ordinal()
                    ? withRisk && at > Sum.COMPARATOR.ordinal()
                    : at < Sum.LABEL_WEIGHT.ordinal() || at > Sum.LABEL_SQUARES.ordinal();
            sums[at] += adds ? more.sums[at] : 0;
        }
        addLabels(more.get(Sum.LABEL_WEIGHT), more.get(Sum.LABEL_MEAN), more.get(Sum.LABEL_SQUARES));
        if (more.margins != null) {
            Vectors.add(1, more.margins, marginsWith(0));
        }
        return this;
    }

    /** Shares against different comparators do not add, so a better one starts the sum again and a worse one is left out. */
    private boolean admits(RiskComparator offered) {
        if (offered != comparator() && (offered.compareTo(comparator()) > 0 || get(Sum.RISK_SHARES) == 0)) {
            Arrays.fill(sums, Sum.COMPARATOR.ordinal(), sums.length, 0);
            set(Sum.COMPARATOR, offered.ordinal());
        }
        return offered == comparator();
    }

    public RiskComparator comparator() {
        return COMPARATORS[(int) get(Sum.COMPARATOR)];
    }

    private boolean keeps(Sum sum) {
        return sum.ordinal() < sums.length;
    }

    /** 0 beyond its extent. */
    public double get(Sum sum) {
        return keeps(sum) ? sums[sum.ordinal()] : 0;
    }

    /** Per unit of importance; NaN if nothing was learned. */
    public double mean(Sum sum) {
        return get(sum) / get(Sum.WEIGHT);
    }

    /** Passes over a sum beyond its extent. */
    public void set(Sum sum, double value) {
        if (keeps(sum)) {
            sums[sum.ordinal()] = value;
        }
    }

    private void add(Sum sum, double value) {
        sums[sum.ordinal()] += value;
    }

    public void addToBin(int bin, double weight) {
        marginsWith(bin)[bin] += weight;
    }

    private double[] marginsWith(int bin) {
        StateStream.check(bin >= 0 && bin < 2 * BINS, "it has a margin beyond all bins");
        margins = margins == null ? new double[2 * BINS] : margins;
        return margins;
    }

    /** Of a range of bins; NaN unless the labels are of two classes. */
    public double binWeight(int from, int to) {
        return margins == null ? Double.NaN : Arrays.stream(margins, from, to).sum();
    }

    /** Those that are not empty, in their order. */
    public void forEachBin(BiConsumer<Integer, Double> action) {
        for (int bin = filledFrom(0); bin >= 0; bin = filledFrom(bin + 1)) {
            action.accept(bin, binWeight(bin, bin + 1));
        }
    }

    /** The share of intervals that held their label; NaN if there were none. */
    public double coverage() {
        return get(Sum.COVERED) / get(Sum.INTERVALS);
    }

    public void transfer(StateStream state) {
        long own = 0;
        for (int at = 0; !state.isReading && at < sums.length; at++) {
            own |= sums[at] == whenAbsent(at) ? 0 : 1L << at;
        }
        long present = state.count(own);
        for (int at = 0; at < sums.length; at++) {
            sums[at] = (present >> at & 1) != 0 ? state.number(sums[at]) : whenAbsent(at);
        }
        StateStream.check(
                get(Sum.COMPARATOR) >= 0 && get(Sum.COMPARATOR) < COMPARATORS.length,
                "its D-C-Risk has an unknown comparator");
        transferBins(state);
    }

    /** Without times the seasonal rules all repeat the last label. */
    private double whenAbsent(int at) {
        return at >= Sum.DAY_AGO.ordinal() && at <= Sum.YEAR_AGO.ordinal() ? get(Sum.LAST_LABEL) : 0;
    }

    /** Each bin that is not empty, counted from 1, with its weight; then a 0. */
    public void transferBins(StateStream state) {
        for (int bin = state.size(filledFrom(0) + 1) - 1; bin >= 0; bin = state.size(filledFrom(bin + 1) + 1) - 1) {
            double[] weights = marginsWith(bin);
            weights[bin] = state.number(weights[bin]);
        }
    }

    /** −1 if all from this bin on are empty. */
    private int filledFrom(int first) {
        for (int bin = first; margins != null && bin < margins.length; bin++) {
            if (margins[bin] != 0) {
                return bin;
            }
        }
        return -1;
    }
}
