package io.otol.flink.internal.output.report;

import io.otol.core.DcRisk;
import io.otol.core.NaiveRule;
import io.otol.core.Scorer;
import io.otol.core.Skill;
import io.otol.flink.internal.digest.Collapse;
import io.otol.flink.internal.digest.KeyRatios;
import io.otol.flink.internal.digest.Reasons;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.digest.Verdict;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What a run's figures mean, in plain words. */
final class Conclusions {
    private Conclusions() {}

    /** What must be said before all else, if most records were rejected. */
    static Optional<String> alarm(Run run) {
        Reasons rejected = run.digest().rejected;
        if (2 * rejected.count <= run.digest().records) {
            return Optional.empty();
        }
        Reasons.Kind commonest = rejected.byCount().get(0);
        return Optional.of(Names.printable("Most records were rejected, " + Numbers.count(commonest.count())
                + " of them like " + commonest.source() + ": " + commonest.reason()));
    }

    /** What a run leads with: the backtest of its forecasts, or else its verdict. */
    static String headline(Run run) {
        return ForecastConclusions.headline(run).orElseGet(() -> verdict(run));
    }

    /** The verdict, in one sentence: against the user's baseline if there is one, and else against the best naive rule. */
    private static String verdict(Run run) {
        if (run.totals().learned() == 0) {
            return "Nothing was learned: no usable event had a label.";
        }
        Skill skill = run.judged();
        return run.digest()
                .baselineVerdict()
                .map(verdict ->
                        judgement(run, verdict, "your baseline", skill.lossBesideBaseline(), skill.baselineLoss()))
                .orElseGet(() -> againstNaive(run));
    }

    private static String againstNaive(Run run) {
        Skill skill = run.judged();
        return judgement(
                run,
                run.digest().verdict(),
                rule(skill.naive(), run) + ", the best naive rule",
                skill.loss(),
                skill.naiveLoss());
    }

    private static String judgement(Run run, Verdict verdict, String rival, double loss, double rivalsLoss) {
        String ending = rival + ": " + figures(run, loss, rivalsLoss) + ".";
        return switch (verdict) {
            case TOO_EARLY -> tooEarly(run);
            case BETTER -> "The model does better than " + ending;
            case SAME -> "The model cannot be told from " + ending;
            case WORSE -> "The model does worse than " + ending;
        };
    }

    private static String tooEarly(Run run) {
        long learned = run.totals().learned();
        long warm = run.totals().scorer.warm().events();
        return "It is too early to judge the model, after " + Numbers.count(learned, "label")
                + (2 * warm < learned && learned > 1 ? ": most events were predicted before their key had one." : ".");
    }

    static String rule(NaiveRule rule, Run run) {
        return switch (rule) {
            case LAST_LABEL -> "the last label";
            case MEAN ->
                run.classifies()
                        ? "the base rate"
                        : run.spec().loss().name().matches("squared|poisson")
                                ? "the running mean"
                                : "a running constant";
            case DAY_AGO -> "the same time a day ago";
            case WEEK_AGO -> "the same time a week ago";
            case YEAR_AGO -> "the same time a year ago";
        };
    }

    private static String figures(Run run, double loss, double rivalsLoss) {
        if (mixesUnits(run)) {
            return "over all keys its " + measure(run) + " is "
                    + change(run, loss == rivalsLoss ? 1 : loss / rivalsLoss);
        }
        String name = run.spec().loss().name();
        return (name.matches("squared|absolute") ? "it is typically off by " : "its " + measure(run) + " is ")
                + Numbers.brief(inUnits(run, loss)) + " against " + Numbers.brief(inUnits(run, rivalsLoss))
                + (name.equals("squared") ? " (RMSE)" : "");
    }

    /** Keys may count in other units, so no pooled error is typical of them. */
    private static boolean mixesUnits(Run run) {
        return !run.classifies() && run.totals().keys > 1;
    }

    private static String measure(Run run) {
        String name = run.spec().loss().name();
        return name.equals("squared") ? "RMSE" : name.equals("logistic") ? "log loss" : "mean " + name + " loss";
    }

    private static double inUnits(Run run, double loss) {
        return run.spec().loss().name().equals("squared") ? Math.sqrt(loss) : loss;
    }

    private static String change(Run run, double ratioOfLosses) {
        double ratio = inUnits(run, ratioOfLosses);
        if (ratio == 1) {
            return "the same";
        }
        if (ratio >= 2) {
            return Double.isInfinite(ratio) ? "higher" : Numbers.brief(ratio) + " times as high";
        }
        return Numbers.percent(Math.abs(ratio - 1)) + (ratio < 1 ? " lower" : " higher");
    }

    /** The sentences that must follow the headline, also in a terminal. */
    static List<String> essentials(Run run) {
        List<String> sentences = new ArrayList<>(ForecastConclusions.details(run));
        AlertConclusions.sentence(run).ifPresent(sentence -> sentences.add(0, sentence));
        if (ForecastConclusions.headline(run).isPresent()) {
            sentences.add("Event by event: " + verdict(run));
        }
        if (run.totals().scorer.skill().weight() > 0) {
            if (run.digest().baselineVerdict().isPresent() && run.digest().verdict() != Verdict.TOO_EARLY) {
                sentences.add(againstNaive(run));
            }
            if (run.digest().verdict() == Verdict.WORSE) {
                Collapse.of(run.digest().scorers()).ifPresent(collapse -> sentences.add(collapse(run, collapse)));
            }
            if (run.totals().keys > 1 && run.digest().ratios.keys() > 0) {
                sentences.add(keys(run));
            }
            if (!mixesUnits(run) || !Double.isNaN(run.totals().scorer.coverage())) {
                sentences.add(run.classifies() ? classes(run) : numbers(run));
            }
        }
        return sentences;
    }

    /** Those, and then the ones that only a page has room for. */
    static List<String> details(Run run) {
        Scorer scorer = run.totals().scorer;
        List<String> sentences = essentials(run);
        if (scorer.skill().weight() > 0) {
            // The verdict has spoken of the baseline, and without the blind predictions.
            if (scorer.dcRisk().comparator() != DcRisk.Comparator.BASELINE) {
                sentences.add(risk(scorer.dcRisk()));
            }
            long drifts = scorer.drifts();
            sentences.add(
                    drifts == 0 ? "No drift was flagged." : "Drift was flagged " + Numbers.count(drifts, "time") + ".");
        }
        if (run.digest().rejected.count > 0) {
            sentences.add("It rejected " + Numbers.count(run.digest().rejected.count, "record") + ".");
        }
        run.digest().caveats.forEach(caveat -> sentences.add("Note that " + caveat + "."));
        return sentences;
    }

    private static String collapse(Run run, Collapse collapse) {
        List<Totals> stretches = run.digest().stretches;
        Long time = stretches.get(collapse.first()).firstTime;
        return "It collapsed near event " + Numbers.count(1 + learned(stretches, collapse.first()))
                + (time == null ? "" : " (" + Instant.ofEpochMilli(time) + ")")
                + (collapse.last() == stretches.size() - 1
                        ? ": since then its "
                        : ": until event " + Numbers.count(learned(stretches, collapse.last() + 1)) + " its ")
                + measure(run) + " was " + change(run, collapse.ratio()) + ".";
    }

    private static long learned(List<Totals> stretches, int count) {
        return stretches.stream().limit(count).mapToLong(Totals::learned).sum();
    }

    private static String keys(Run run) {
        KeyRatios ratios = run.digest().ratios;
        return "It beats the key's own best naive rule on " + Numbers.count(ratios.better()) + " of "
                + Numbers.count(ratios.keys(), "key") + "; for the typical key its " + measure(run) + " is "
                + change(run, ratios.median()) + ".";
    }

    private static String classes(Run run) {
        Skill skill = run.totals().scorer.skill();
        return "It names the right class " + Numbers.percent(run.judged().accuracy()) + " of the time"
                + (Double.isNaN(skill.recall())
                        ? "."
                        : ", and finds " + Numbers.percent(skill.recall()) + " of the positives (precision "
                                + Numbers.percent(skill.precision()) + ", AUC " + Numbers.brief(skill.auc()) + ").");
    }

    private static String numbers(Run run) {
        double coverage = run.totals().scorer.coverage();
        String interval = Numbers.brief(100 * run.spec().coverage()) + "% interval held " + Numbers.percent(coverage)
                + " of the labels.";
        if (mixesUnits(run)) {
            return "Its " + interval;
        }
        double r2 = run.judged().r2();
        return "It is off by " + Numbers.brief(run.judged().mae()) + " on average"
                + (Double.isNaN(r2) ? "" : " (R² " + Numbers.brief(r2) + ")")
                + (Double.isNaN(coverage) ? "." : ", and its " + interval);
    }

    private static String risk(DcRisk risk) {
        if (risk.isExact()) {
            return "Its squared distance from the true mean sums to " + Numbers.brief(risk.value()) + ".";
        }
        if (risk.upper() < 0) {
            return "It beats plain OGD with 95% confidence.";
        }
        return risk.lower() > 0
                ? "It trails plain OGD with 95% confidence."
                : "The difference from plain OGD may still be chance.";
    }
}
