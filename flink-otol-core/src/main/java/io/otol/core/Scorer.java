package io.otol.core;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.codec.StateWriter;
import io.otol.core.internal.legacy.Upgrade;
import io.otol.core.internal.score.Errors;
import io.otol.core.part.Task;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Sums over the outcomes of any events: one key's, a stretch of time's or a whole job's. Scorers merge, and go to and
 * from named sums. Not safe for several threads.
 */
@SuppressWarnings("EnumOrdinal") // Each key has one, and an EnumMap would box every sum.
public final class Scorer {
    /** What is summed. Counts are of events; losses and errors are weighted by importance. */
    public enum Sum {
        /** The count of events learned. */
        LEARNED("learned", true),
        /** The count of those that flagged drift. */
        DRIFTS("drifts", true),
        /** The count of those that had an interval. */
        INTERVALS("intervals", true),
        /** The count of those whose interval held the label. */
        COVERED("covered", true),
        /** The count of those of the positive class. */
        POSITIVES("positives", true),
        /** The count of those that have a share in D-C-Risk. */
        RISK_SHARES("riskShares", true),
        /** The importances. */
        WEIGHT("weight", false),
        LOSS("loss", false),
        OGD_LOSS("ogdLoss", false),
        LAST_LABEL_LOSS("lastLabelLoss", false),
        /** This and the next leave out each key's first event, which every model must guess blindly. */
        WARM_WEIGHT("warmWeight", false),
        WARM_LOSS("warmLoss", false),
        REGRET("regret", false),
        OGD_REGRET("ogdRegret", false),
        RISK("risk", false),
        SQUARED_RISK("squaredRisk", false),
        OGD_RISK("ogdRisk", false),
        ABSOLUTE_ERROR("absoluteError", false),
        SQUARED_ERROR("squaredError", false),
        LOG_LOSS("logLoss", false),
        /** The importances of the events whose class was right. */
        CORRECT("correct", false);

        private final String storedName;
        private final boolean count;

        Sum(String storedName, boolean count) {
            this.storedName = storedName;
            this.count = count;
        }
    }

    private static final List<Sum> SUMS = List.of(Sum.values());
    private static final List<Sum> RISKS = List.of(Sum.RISK_SHARES, Sum.RISK, Sum.SQUARED_RISK, Sum.OGD_RISK);
    private static final String SKILL = "skill";
    private static final String WARM = "warmSkill";
    private static final Pattern ENTRY = Pattern.compile("-?\\d{1,3}");
    private static final double LARGEST_SQUARED_RISK = 1e300;

    private final double[] sums = new double[SUMS.size()];
    private final Skill skill = new Skill(true);
    private final Skill warm = new Skill(false);
    private DcRisk.Comparator comparator = DcRisk.Comparator.OGD;

    /** One that has seen no event. */
    public Scorer() {}

    /** The inverse of {@link #sums()} and {@link #comparator()}. An absent sum is 0, and other names are passed over. */
    public static Scorer of(Map<String, ? extends Number> sums, DcRisk.Comparator comparator) {
        Scorer scorer = new Scorer();
        scorer.comparator = comparator;
        for (Sum sum : SUMS) {
            Number value = sums.get(sum.storedName);
            scorer.set(sum, value == null ? 0 : value.doubleValue());
        }
        Map<String, ? extends Number> upgraded = Upgrade.namedSums(sums, comparator == DcRisk.Comparator.BASELINE);
        fill(scorer.skill, SKILL, upgraded);
        fill(scorer.warm, WARM, upgraded);
        return scorer;
    }

    private static void fill(Skill skill, String prefix, Map<String, ? extends Number> sums) {
        sums.forEach((name, value) -> {
            if (name.startsWith(prefix)
                    && ENTRY.matcher(name.substring(prefix.length())).matches()) {
                skill.set(Integer.parseInt(name.substring(prefix.length())), value.doubleValue());
            }
        });
    }

    void writeSkills(StateWriter out) {
        skill.write(out);
        warm.write(out);
    }

    void readSkills(StateReader in) {
        skill.read(in);
        warm.read(in);
    }

    /** Takes in one event, with the label and importance that it was learned with. The label of a class by name is NaN. */
    public void add(Outcome outcome, double label, double importance) {
        skill.add(outcome, label, importance);
        if (outcome.forecast().isWarm()) {
            warm.add(outcome, label, importance);
        }
        add(Sum.LEARNED, 1);
        add(Sum.WEIGHT, importance);
        add(Sum.LOSS, importance * outcome.loss());
        add(Sum.OGD_LOSS, importance * outcome.ogdLoss());
        add(Sum.LAST_LABEL_LOSS, importance * outcome.lastLabelLoss());
        if (outcome.forecast().t() > 1) {
            add(Sum.WARM_WEIGHT, importance);
            add(Sum.WARM_LOSS, importance * outcome.loss());
        }
        add(Sum.REGRET, outcome.regret());
        add(Sum.OGD_REGRET, outcome.ogdRegret());
        add(Sum.DRIFTS, outcome.drift() ? 1 : 0);
        if (!Double.isNaN(outcome.risk()) && admits(outcome.comparator())) {
            add(Sum.RISK_SHARES, 1);
            add(Sum.RISK, outcome.risk());
            set(
                    Sum.SQUARED_RISK,
                    Math.min(LARGEST_SQUARED_RISK, sum(Sum.SQUARED_RISK) + outcome.risk() * outcome.risk()));
            add(Sum.OGD_RISK, Double.isNaN(outcome.ogdRisk()) ? 0 : outcome.ogdRisk());
        }
        if (Double.isNaN(outcome.logLoss())) {
            double error = label - outcome.forecast().prediction();
            add(Sum.ABSOLUTE_ERROR, importance * Math.abs(error));
            add(Sum.SQUARED_ERROR, importance * (error * error));
            add(Sum.INTERVALS, Double.isNaN(outcome.forecast().lower()) ? 0 : 1);
            add(Sum.COVERED, outcome.hit() ? 1 : 0);
        } else {
            add(Sum.LOG_LOSS, importance * outcome.logLoss());
            add(Sum.CORRECT, outcome.hit() ? importance : 0);
            add(Sum.POSITIVES, label > 0 ? 1 : 0);
        }
    }

    /** Takes in all the events of another, which stays as it is. */
    public void merge(Scorer more) {
        boolean withRisk = more.count(Sum.RISK_SHARES) > 0 && admits(more.comparator);
        for (Sum sum : SUMS) {
            add(sum, withRisk || !RISKS.contains(sum) ? more.sum(sum) : 0);
        }
        skill.merge(more.skill);
        warm.merge(more.warm);
    }

    /** Shares against different comparators do not add, so a better one starts the sum again and a worse one is left out. */
    private boolean admits(DcRisk.Comparator offered) {
        if (offered != comparator && (offered.compareTo(comparator) > 0 || count(Sum.RISK_SHARES) == 0)) {
            restartRisk(offered);
        }
        return offered == comparator;
    }

    /** One of the sums. */
    public double sum(Sum sum) {
        return sums[sum.ordinal()];
    }

    /** One of the sums that count events. */
    public long count(Sum sum) {
        return (long) sum(sum);
    }

    /** One of the sums per unit of importance; NaN if nothing was learned. */
    public double mean(Sum sum) {
        return sum(sum) / sum(Sum.WEIGHT);
    }

    /** The root of the mean squared error. */
    public double rmse() {
        return Math.sqrt(mean(Sum.SQUARED_ERROR));
    }

    /** The share of intervals that held their label; NaN if there were none. */
    public double coverage() {
        return count(Sum.INTERVALS) == 0 ? Double.NaN : sum(Sum.COVERED) / sum(Sum.INTERVALS);
    }

    /** How its events compare with the naive rules. It moves on as this takes in more. */
    public Skill skill() {
        return skill;
    }

    /** The same for the predictions that a key made once it had a label. It has no precision, recall or AUC. */
    public Skill warm() {
        return warm;
    }

    /** The D-C-Risk of its events. */
    public DcRisk dcRisk() {
        return DcRisk.of(comparator, count(Sum.RISK_SHARES), sum(Sum.RISK), sum(Sum.SQUARED_RISK));
    }

    /** What D-C-Risk is measured against: the best that any of its events offered. */
    public DcRisk.Comparator comparator() {
        return comparator;
    }

    /** Every sum by a name that never changes, such as {@code ogdLoss}: a Long for a count, and else a Double. */
    public Map<String, Number> sums() {
        Map<String, Number> named = new LinkedHashMap<>();
        for (Sum sum : SUMS) {
            if (sum.count) {
                named.put(sum.storedName, count(sum));
            } else {
                named.put(sum.storedName, sum(sum));
            }
        }
        skill.entries().forEach((entry, value) -> named.put(SKILL + entry, value));
        warm.entries().forEach((entry, value) -> named.put(WARM + entry, value));
        return named;
    }

    private void add(Sum sum, double value) {
        sums[sum.ordinal()] += value;
    }

    void set(Sum sum, double value) {
        sums[sum.ordinal()] = value;
    }

    void restartRisk(DcRisk.Comparator against) {
        comparator = against;
        for (Sum sum : RISKS) {
            set(sum, 0);
        }
    }

    /** The four sums that a key also keeps for its recent events. */
    Errors errors(Task task) {
        return new Errors(sum(Sum.WEIGHT), sum(Sum.LOSS), sum(first(task)), sum(second(task)));
    }

    void setErrors(Task task, Errors errors) {
        set(Sum.WEIGHT, errors.weight());
        set(Sum.LOSS, errors.loss());
        set(first(task), errors.first());
        set(second(task), errors.second());
    }

    private static Sum first(Task task) {
        return task == Task.REGRESSION ? Sum.ABSOLUTE_ERROR : Sum.LOG_LOSS;
    }

    private static Sum second(Task task) {
        return task == Task.REGRESSION ? Sum.SQUARED_ERROR : Sum.CORRECT;
    }
}
