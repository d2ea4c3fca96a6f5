package io.otol.flink.internal.output.report;

import io.otol.core.DcRisk;
import io.otol.core.Scorer.Sum;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.text.Numbers;
import java.util.ArrayList;
import java.util.List;

/** What a run's figures mean, in plain words. */
final class Verdict {
    /** Below so many events, or within this share of each other, losses say little. */
    private static final int FEW_EVENTS = 30;

    private static final double LEVEL = 0.02;

    private Verdict() {}

    static String headline(Run run) {
        Totals totals = run.totals();
        if (totals.learned() == 0) {
            return "Nothing was learned: no usable event had a label.";
        }
        if (totals.learned() < FEW_EVENTS || totals.scorer.sum(Sum.WARM_WEIGHT) == 0) {
            return "Too few events to judge the model.";
        }
        boolean beatsOgd = totals.scorer.sum(Sum.WARM_LOSS) < (1 - LEVEL) * totals.scorer.sum(Sum.WARM_OGD_LOSS);
        if (totals.scorer.sum(Sum.WARM_LOSS) > (1 + LEVEL) * totals.scorer.sum(Sum.WARM_LAST_LABEL_LOSS)) {
            return "Repeating the last label does better than this model.";
        }
        if (totals.scorer.sum(Sum.WARM_LOSS) > (1 + LEVEL) * totals.scorer.sum(Sum.WARM_OGD_LOSS)) {
            return "Plain OGD does better than this model.";
        }
        if (totals.scorer.sum(Sum.WARM_LOSS) >= (1 - LEVEL) * totals.scorer.sum(Sum.WARM_LAST_LABEL_LOSS)) {
            return "The model does no better than repeating the last label.";
        }
        return beatsOgd
                ? "The model beats both plain OGD and repeating the last label."
                : "The model beats repeating the last label, and is level with plain OGD.";
    }

    static List<String> details(Run run) {
        Totals totals = run.totals();
        List<String> sentences = new ArrayList<>();
        if (totals.scorer.sum(Sum.WEIGHT) > 0) {
            sentences.add("After each key's first event, its loss is "
                    + relative(totals.scorer.sum(Sum.WARM_LOSS), totals.scorer.sum(Sum.WARM_OGD_LOSS))
                    + " plain OGD's, and "
                    + relative(totals.scorer.sum(Sum.WARM_LOSS), totals.scorer.sum(Sum.WARM_LAST_LABEL_LOSS))
                    + " the last label's.");
            sentences.add(
                    run.classifies()
                            ? "It names the right class " + Numbers.percent(totals.scorer.mean(Sum.CORRECT))
                                    + " of the time."
                            : "It is off by " + Numbers.brief(totals.scorer.mean(Sum.ABSOLUTE_ERROR)) + " on average"
                                    + coverage(run) + ".");
            sentences.add(risk(totals.scorer.dcRisk()));
            sentences.add(
                    totals.scorer.count(Sum.DRIFTS) == 0
                            ? "No drift was flagged."
                            : "Drift was flagged " + Numbers.count(totals.scorer.count(Sum.DRIFTS), "time") + ".");
        }
        if (run.digest().rejected.count > 0) {
            sentences.add("It rejected " + Numbers.count(run.digest().rejected.count, "record") + ".");
        }
        return sentences;
    }

    private static String coverage(Run run) {
        return run.totals().scorer.count(Sum.INTERVALS) == 0
                ? ""
                : ", and its " + Numbers.brief(100 * run.spec().coverage()) + "% interval held "
                        + Numbers.percent(run.totals().scorer.coverage()) + " of the labels";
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

    private static String relative(double loss, double rival) {
        if (loss > 2 * rival) {
            return rival > 0 ? Numbers.brief(loss / rival) + " times" : "above";
        }
        long percent = rival > 0 ? Math.round(100 * Math.abs(1 - loss / rival)) : 0;
        return percent == 0
                ? "the same as"
                : (percent == 100 && loss < rival ? "over 99" : Long.toString(percent))
                        + (loss < rival ? "% below" : "% above");
    }
}
