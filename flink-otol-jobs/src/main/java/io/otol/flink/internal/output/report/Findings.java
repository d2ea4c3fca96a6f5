package io.otol.flink.internal.output.report;

import io.otol.core.DcRisk;
import io.otol.core.NaiveRule;
import io.otol.core.Scorer;
import io.otol.core.Skill;
import io.otol.flink.internal.digest.Reasons;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/** What a run's figures mean, in plain words. */
final class Findings {
    private Findings() {}

    /** What must be said before all else, if most records were rejected. */
    static Optional<String> alarm(Run run) {
        Reasons rejected = run.digest().rejected;
        if (rejected.count <= run.totals().events) {
            return Optional.empty();
        }
        Reasons.Kind commonest = rejected.byCount().get(0);
        return Optional.of(Names.printable("Most records were rejected, " + Numbers.count(commonest.count())
                + " of them like " + commonest.source() + ": " + commonest.reason()));
    }

    /** The verdict, in one sentence. */
    static String headline(Run run) {
        if (run.totals().learned() == 0) {
            return "Nothing was learned: no usable event had a label.";
        }
        Skill skill = run.totals().scorer.skill();
        String rule = rule(skill.naive(), run);
        String figures = ": " + figures(run, skill) + ".";
        return switch (run.digest().verdict()) {
            case TOO_EARLY ->
                "It is too early to judge the model, after "
                        + Numbers.count(run.totals().learned(), "label") + ".";
            case BETTER -> "The model does better than " + rule + ", the best naive rule" + figures;
            case SAME -> "The model cannot be told from " + rule + ", the best naive rule" + figures;
            case WORSE -> "The model does worse than " + rule + ", the best naive rule" + figures;
        };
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

    private static String figures(Run run, Skill skill) {
        String loss = run.spec().loss().name();
        DoubleUnaryOperator inUnits = loss.equals("squared") ? Math::sqrt : DoubleUnaryOperator.identity();
        String what = loss.matches("squared|absolute")
                ? "it is typically off by "
                : loss.equals("logistic") ? "its log loss is " : "its mean " + loss + " loss is ";
        return what + Numbers.brief(inUnits.applyAsDouble(skill.loss())) + " against "
                + Numbers.brief(inUnits.applyAsDouble(skill.naiveLoss())) + (loss.equals("squared") ? " (RMSE)" : "");
    }

    /** The sentences that follow the verdict, the most telling first. */
    static List<String> details(Run run) {
        Scorer scorer = run.totals().scorer;
        List<String> sentences = new ArrayList<>();
        if (scorer.sum(Scorer.Sum.WEIGHT) > 0) {
            sentences.add(run.classifies() ? classes(scorer) : numbers(scorer, run));
            sentences.add(risk(scorer.dcRisk()));
            long drifts = scorer.count(Scorer.Sum.DRIFTS);
            sentences.add(
                    drifts == 0 ? "No drift was flagged." : "Drift was flagged " + Numbers.count(drifts, "time") + ".");
        }
        if (run.digest().rejected.count > 0) {
            sentences.add("It rejected " + Numbers.count(run.digest().rejected.count, "record") + ".");
        }
        return sentences;
    }

    private static String classes(Scorer scorer) {
        Skill skill = scorer.skill();
        return "It names the right class " + Numbers.percent(scorer.mean(Scorer.Sum.CORRECT)) + " of the time"
                + (Double.isNaN(skill.recall())
                        ? "."
                        : ", and finds " + Numbers.percent(skill.recall()) + " of the positives (precision "
                                + Numbers.percent(skill.precision()) + ", AUC " + Numbers.brief(skill.auc()) + ").");
    }

    private static String numbers(Scorer scorer, Run run) {
        double r2 = scorer.skill().r2();
        return "It is off by " + Numbers.brief(scorer.mean(Scorer.Sum.ABSOLUTE_ERROR)) + " on average"
                + (Double.isNaN(r2) ? "" : " (R² " + Numbers.brief(r2) + ")")
                + (Double.isNaN(scorer.coverage())
                        ? "."
                        : ", and its " + Numbers.brief(100 * run.spec().coverage()) + "% interval held "
                                + Numbers.percent(scorer.coverage()) + " of the labels.");
    }

    private static String risk(DcRisk risk) {
        if (risk.isExact()) {
            return "Its squared distance from the true mean sums to " + Numbers.brief(risk.value()) + ".";
        }
        String rival = risk.comparator() == DcRisk.Comparator.BASELINE ? "your baseline" : "plain OGD";
        if (risk.upper() < 0) {
            return "It beats " + rival + " with 95% confidence.";
        }
        return risk.lower() > 0
                ? "It trails " + rival + " with 95% confidence."
                : "The difference from " + rival + " may still be chance.";
    }
}
