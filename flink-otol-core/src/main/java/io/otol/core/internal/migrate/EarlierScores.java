package io.otol.core.internal.migrate;

import io.otol.core.internal.codec.StateReader;
import io.otol.core.internal.outcome.RiskComparator;
import io.otol.core.internal.outcome.Scores;
import io.otol.core.internal.outcome.Scores.Extent;
import io.otol.core.internal.outcome.Scores.Sum;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Up to layout 4, the totals of all events lay apart from a skill, which covered only those that a release with its figures had learned. */
public final class EarlierScores {
    /** A skill's sums by their places. Layout 2 ends with the naive rules. */
    private static final List<Sum> SKILL = List.of(
            Sum.EVENTS,
            Sum.WEIGHT,
            Sum.LOSS,
            Sum.SQUARED_ERROR,
            Sum.LABEL_MEAN,
            Sum.LABEL_SQUARES,
            Sum.LAST_LABEL,
            Sum.MEAN,
            Sum.DAY_AGO,
            Sum.WEEK_AGO,
            Sum.YEAR_AGO,
            Sum.OGD_LOSS,
            Sum.ABSOLUTE_ERROR,
            Sum.LOG_LOSS,
            Sum.CORRECT,
            Sum.BASELINE_EVENTS,
            Sum.BASELINE_WEIGHT,
            Sum.BASELINE_LOSS,
            Sum.LOSS_BESIDE_BASELINE);

    private static final List<Sum> SEASONAL = SKILL.subList(SKILL.indexOf(Sum.DAY_AGO), SKILL.indexOf(Sum.OGD_LOSS));
    private static final List<Sum> OF_BASELINE = SKILL.subList(SKILL.indexOf(Sum.BASELINE_EVENTS), SKILL.size());

    /** The totals' names in a summary, where they are not the sums' own in camel case. */
    private static final Map<Sum, String> NAMES = Map.of(Sum.EVENTS, "learned", Sum.LAST_LABEL, "lastLabelLoss");

    private EarlierScores() {}

    /** Four sums, whose last two depend on the task. */
    static Scores errors(boolean classifies, StateReader in) {
        Scores errors = new Scores(Extent.ERRORS);
        for (Sum sum : List.of(
                Sum.WEIGHT,
                Sum.LOSS,
                classifies ? Sum.LOG_LOSS : Sum.ABSOLUTE_ERROR,
                classifies ? Sum.CORRECT : Sum.SQUARED_ERROR)) {
            errors.set(sum, in.number());
        }
        return errors;
    }

    static Scores totalsOf(Scores errors) {
        Scores totals = new Scores(Extent.ALL);
        copy(errors, List.of(Sum.values()), totals);
        return totals;
    }

    /** Reads the skills, completes the totals with the first, and returns the warm scores. */
    static Scores readSkills(StateReader in, Scores totals) {
        Scores skill = new Scores(Extent.ALL);
        Scores warm = new Scores(Extent.SKILL);
        if (in.layout() > 1) {
            readSkill(in, skill);
        }
        if (in.layout() > 2) {
            readSkill(in, warm);
        }
        complete(totals, skill, in.layout() > 2, warm);
        return warm;
    }

    private static void readSkill(StateReader in, Scores skill) {
        long present = in.layout() > 2 ? in.count() : (1 << SKILL.indexOf(in.flag() ? Sum.OGD_LOSS : Sum.DAY_AGO)) - 1;
        for (int at = 0; at < SKILL.size(); at++) {
            Sum sum = SKILL.get(at);
            skill.set(
                    sum,
                    (present >> at & 1) != 0 ? in.number() : SEASONAL.contains(sum) ? skill.get(Sum.LAST_LABEL) : 0);
        }
        skill.transferBins(in);
    }

    /** Fills both from a summary's sums by name, if they are of an earlier release, and says whether they were. */
    public static boolean readNamed(Map<String, ?> named, Scores totals, Scores warm) {
        if (!named.containsKey("learned")) {
            return false;
        }
        ToDoubleFunction<String> number = name -> Double.parseDouble(Objects.toString(named.get(name), "0"));
        for (Sum sum : Sum.values()) {
            String name = NAMES.getOrDefault(
                    sum,
                    Pattern.compile("_(.)")
                            .matcher(sum.name().toLowerCase(Locale.ROOT))
                            .replaceAll(initial -> initial.group(1).toUpperCase(Locale.ROOT)));
            totals.set(
                    sum,
                    sum == Sum.COMPARATOR
                            ? List.of("OGD", "BASELINE", "MEAN").indexOf(String.valueOf(named.get(name)))
                            : number.applyAsDouble(name));
        }
        Scores skill = new Scores(Extent.ALL);
        for (int at = 0; at < SKILL.size(); at++) {
            skill.set(SKILL.get(at), number.applyAsDouble("skill" + (-1 - at)));
            warm.set(SKILL.get(at), number.applyAsDouble("warmSkill" + (-1 - at)));
        }
        IntStream.range(0, 2 * Scores.BINS)
                .filter(bin -> named.containsKey("skill" + bin))
                .forEach(bin -> skill.addToBin(bin, number.applyAsDouble("skill" + bin)));
        complete(totals, skill, named.containsKey("warmSkill-1"), warm);
        return true;
    }

    /** On the events that the skill lacks, a naive rule is taken to have done as on the others, or else as the last label. */
    private static void complete(Scores totals, Scores skill, boolean hasWarm, Scores warm) {
        boolean hasSkill = skill.get(Sum.WEIGHT) > 0;
        for (Sum rule : SKILL.subList(SKILL.indexOf(Sum.MEAN), SKILL.indexOf(Sum.OGD_LOSS))) {
            totals.set(
                    rule,
                    hasSkill && skill.get(rule) != skill.get(Sum.LAST_LABEL)
                            ? skill.mean(rule) * totals.get(Sum.WEIGHT)
                            : totals.get(Sum.LAST_LABEL));
        }
        copy(skill, List.of(Sum.LABEL_MEAN, Sum.LABEL_SQUARES), totals);
        totals.set(Sum.LABEL_WEIGHT, skill.get(Sum.WEIGHT));
        copy(skill, OF_BASELINE, totals);
        skill.forEachBin(totals::addToBin);
        if (!hasWarm
                && totals.comparator() == RiskComparator.BASELINE
                && totals.get(Sum.RISK_SHARES) == totals.get(Sum.EVENTS)) {
            // Every event had a baseline, so D-C-Risk tells its loss.
            double[] sums = {
                totals.get(Sum.EVENTS),
                totals.get(Sum.WEIGHT),
                Math.max(0, totals.get(Sum.LOSS) - totals.get(Sum.RISK)),
                totals.get(Sum.LOSS)
            };
            IntStream.range(0, sums.length).forEach(at -> totals.set(OF_BASELINE.get(at), sums[at]));
        }
        if (hasWarm) {
            warm.set(Sum.LABEL_WEIGHT, warm.get(Sum.WEIGHT));
        } else if (hasSkill) {
            copy(totals, List.of(Sum.values()), warm);
        }
    }

    private static void copy(Scores from, List<Sum> sums, Scores to) {
        sums.forEach(sum -> to.set(sum, from.get(sum)));
    }
}
