package io.otol.flink.internal.output.report;

import io.otol.core.ForecastSkill;
import io.otol.flink.internal.digest.ForecastTotals;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import io.otol.flink.record.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What a run's forecasts and their backtest came to, in plain words. */
final class ForecastConclusions {
    /** With fewer comparisons than this, the backtest is not made the headline. */
    private static final int FEWEST = 20;

    private ForecastConclusions() {}

    /** Empty unless enough forecasts have met their labels. */
    static Optional<String> headline(Run run) {
        ForecastSkill skill = run.digest().forecasts.skill();
        ForecastSkill.Figures all = skill.overall();
        if (run.spec().forecastSteps() == 0 || all.labels() < FEWEST || Double.isNaN(all.wape())) {
            return Optional.empty();
        }
        int farthest = skill.steps().get(skill.steps().size() - 1).step();
        return Optional.of(
                "Past forecasts of " + (farthest == 1 ? "1 step" : "up to " + Numbers.count(farthest, "step"))
                        + " were off by " + Numbers.percent(all.wape()) + " (WAPE), against "
                        + Numbers.percent(all.naiveWape()) + " for the seasonal naive rule.");
    }

    /** The sentences that follow it. */
    static List<String> details(Run run) {
        if (run.spec().forecastSteps() == 0) {
            return List.of();
        }
        ForecastTotals totals = run.digest().forecasts;
        ForecastSkill.Figures all = totals.skill().overall();
        List<String> sentences = new ArrayList<>();
        if (headline(run).isPresent()) {
            sentences.add("In " + Numbers.count(all.labels(), "comparison") + " they were "
                    + Numbers.percent(Math.abs(all.bias())) + (all.bias() < 0 ? " too low" : " too high")
                    + " in sum, and their " + Numbers.brief(100 * run.spec().coverage()) + "% interval held "
                    + Numbers.percent(all.coverage()) + " of the labels"
                    + (Double.isNaN(all.mase())
                            ? "."
                            : "; MASE is " + Numbers.brief(all.mase()) + " against " + Numbers.brief(all.naiveMase())
                                    + "."));
            ofSums(run, totals.skill().sum()).ifPresent(sentences::add);
        } else if (!run.classifies()) {
            sentences.add("Too few forecasts have met their labels to say how good they are.");
        }
        if (totals.steps > 0) {
            sentences.add("It forecast " + Numbers.count(totals.steps, "step") + ", of which "
                    + (totals.planned == 0 ? "none" : Numbers.count(totals.planned)) + " had a plan"
                    + (totals.wereMostPlanned() && headline(run).isPresent()
                            ? "; past forecasts count as planned too."
                            : "."));
        }
        if (totals.young > 0) {
            sentences.add(named(
                    totals.young, totals.youngKeys, " too young to forecast, with labels at fewer than two times"));
        }
        if (totals.gone > 0) {
            sentences.add(named(totals.gone, totals.goneKeys, " gone too long to forecast"));
        }
        return sentences;
    }

    private static Optional<String> ofSums(Run run, ForecastSkill.Sums sums) {
        if (sums.sums() == 0 || run.spec().forecastSteps() == 1) {
            return Optional.empty();
        }
        String held = sums.quantiles().entrySet().stream()
                .map(level -> "the " + level.getKey() + " quantile in " + Numbers.percent(level.getValue()))
                .collect(Collectors.joining(", "));
        return Optional.of("Of " + Numbers.count(sums.sums(), "past sum") + " over all steps, the interval held "
                + Numbers.percent(sums.coverage())
                + (held.isEmpty() ? "." : ", and the labels' sum stayed at or below " + held + "."));
    }

    private static String named(long count, Set<String> keys, String reason) {
        if (keys.equals(Set.of(Event.NO_KEY))) {
            return "The model is" + reason + ".";
        }
        long unnamed = count - keys.size();
        return Numbers.count(count, "key") + (count == 1 ? " is" : " are") + reason + ": "
                + Names.printable(Names.list(keys, keys.size()))
                + (unnamed > 0 ? " and " + Numbers.count(unnamed) + " more." : ".");
    }
}
