package io.otol.flink.internal.output.report;

import io.otol.flink.internal.digest.Confusion;
import java.util.Map;
import java.util.function.ToLongFunction;
import io.otol.core.DcRisk;
import io.otol.core.Scorer.Sum;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.digest.Trace;
import io.otol.flink.internal.text.Numbers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The tables that the terminal and the page share. The first row is the header. */
public final class Tables {
    private static final int CLASSES_SHOWN = 12;

private Tables() {}

    static List<List<String>> besideBaselines(Run run) {
        Totals totals = run.totals();
        DcRisk risk = totals.scorer.dcRisk();
        String band = Double.isNaN(risk.lower())
                ? ""
                : " (" + Numbers.brief(risk.lower()) + " to " + Numbers.brief(risk.upper()) + ")";
        String ogdRisk = risk.isExact()
                ? Numbers.brief(totals.scorer.sum(Sum.OGD_RISK))
                : risk.comparator() == DcRisk.Comparator.OGD ? "0" : "-";
        return List.of(
                List.of("", run.learner(), "plain OGD", "last label"),
                List.of(
                        "mean " + run.spec().loss().name() + " loss",
                        Numbers.brief(run.loss()),
                        Numbers.brief(totals.scorer.mean(Sum.OGD_LOSS)),
                        Numbers.brief(totals.scorer.mean(Sum.LAST_LABEL_LOSS))),
                List.of(
                        "D-Regret",
                        Numbers.brief(totals.scorer.sum(Sum.REGRET)),
                        Numbers.brief(totals.scorer.sum(Sum.OGD_REGRET)),
                        "-"),
                List.of(riskTitle(risk), Numbers.brief(risk.value()) + band, ogdRisk, "-"));
    }

    static String riskTitle(DcRisk risk) {
        return "D-C-Risk, "
                + switch (risk.comparator()) {
                    case MEAN -> "exact";
                    case OGD -> "against plain OGD";
                    case BASELINE -> "against the baseline";
                };
    }

    /** Best first. A learner that refused events had fewer to lose on, so it ranks after those that took them. */
    public static List<Run> ranked(List<Run> runs) {
        return runs.stream()
                .sorted(Comparator.comparingLong((Run run) -> -run.totals().learned())
                        .thenComparingDouble(Run::loss))
                .toList();
    }

    /** A row for each run, best first. */
    public static List<List<String>> ranking(List<Run> runs) {
        boolean classifies = runs.get(0).classifies();
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(
                "algorithm",
                "mean loss",
                classifies ? "log loss" : "MAE",
                classifies ? "accuracy" : "RMSE",
                "D-Regret",
                "learned",
                "rejected"));
        for (Run run : ranked(runs)) {
            Totals totals = run.totals();
            rows.add(List.of(
                    rows.size() + ". " + run.learner(),
                    Numbers.brief(run.loss()),
                    Numbers.brief(totals.scorer.mean(classifies ? Sum.LOG_LOSS : Sum.ABSOLUTE_ERROR)),
                    classifies ? Numbers.percent(totals.scorer.mean(Sum.CORRECT)) : Numbers.brief(totals.scorer.rmse()),
                    Numbers.brief(totals.scorer.sum(Sum.REGRET)),
                    Numbers.count(totals.learned()),
                    Numbers.count(run.digest().rejected.count)));
        }
        return rows;
    }

    static List<List<String>> worstKeys(Run run) {
        return withHeader(
                List.of("key", "events", "mean loss", "recent loss", "plain OGD", "last label", "drifts"),
                run.digest().worst.standings.stream()
                        .limit(10)
                        .map(key -> List.of(
                                key.key(),
                                Numbers.count(key.t()),
                                Numbers.brief(key.avgLoss()),
                                Numbers.brief(key.recentLoss()),
                                Numbers.brief(key.ogdLoss()),
                                Numbers.brief(key.lastLabelLoss()),
                                Numbers.count(key.drifts()))));
    }

    static List<List<String>> weights(Trace trace) {
        return withHeader(
                List.of("input", "importance", "weight", "effect"),
                trace.weights.stream()
                        .map(weight -> List.of(
                                weight.name(), Numbers.percent(weight.importance()), Numbers.brief(weight.weight()), Numbers.brief(weight.effect()))));
    }

    /** The commonest true classes down, and what they were taken for across. */
static List<List<String>> confusion(Confusion confusion) {
    ToLongFunction<String> total = name -> confusion.counts.getOrDefault(name, Map.of()).values().stream().mapToLong(Long::longValue).sum();
    List<String> shown = confusion.counts.keySet().stream().filter(name -> !name.equals(Confusion.OTHER)).sorted(Comparator.comparingLong(total).reversed()).limit(CLASSES_SHOWN).toList();
    return withHeader(
            Stream.of(List.of("true class"), shown, List.of("other", "right")).flatMap(List::stream).toList(),
            shown.stream().map(truth -> {
                Map<String, Long> row = confusion.counts.getOrDefault(truth, Map.of());
                long all = total.applyAsLong(truth);
                List<String> cells = new ArrayList<>(List.of(truth));
                shown.forEach(predicted -> cells.add(Numbers.count(row.getOrDefault(predicted, 0L))));
                cells.add(Numbers.count(all - shown.stream().mapToLong(predicted -> row.getOrDefault(predicted, 0L)).sum()));
                cells.add(Numbers.percent(row.getOrDefault(truth, 0L) / (double) all));
                return cells;
            }));
}

static List<List<String>> rejections(Run run) {
        return withHeader(
                List.of("reason, as first given", "first at", "records"),
                run.digest().rejected.kinds.values().stream()
                        .map(kind -> List.of(kind.reason(), kind.source(), Numbers.count(kind.count()))));
    }

    private static List<List<String>> withHeader(List<String> header, Stream<List<String>> rows) {
        return Stream.concat(Stream.of(header), rows).toList();
    }
}
