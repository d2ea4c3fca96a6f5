package io.otol.flink.internal.output.report;

import io.otol.core.DcRisk;
import io.otol.core.NaiveRule;
import io.otol.core.Skill;
import io.otol.flink.internal.digest.Confusion;
import io.otol.flink.internal.digest.Standings;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.digest.Trace;
import io.otol.flink.internal.text.Numbers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables that the terminal and the page share. The first row is the header. */
public final class Tables {
    private static final int CLASSES_SHOWN = 12;
    private static final int KEYS_SHOWN = 5;

    private Tables() {}

    static List<List<String>> besideBaselines(Run run) {
        Totals totals = run.totals();
        DcRisk risk = totals.scorer.dcRisk();
        String band = Double.isNaN(risk.lower())
                ? ""
                : " (" + Numbers.brief(risk.lower()) + " to " + Numbers.brief(risk.upper()) + ")";
        String ogdRisk = risk.isExact()
                ? Numbers.brief(totals.scorer.ogdRisk())
                : risk.comparator() == DcRisk.Comparator.OGD ? "0" : "-";
        Skill skill = run.judged();
        List<List<String>> rows = List.of(
                List.of("", run.learner(), "plain OGD", "naive: " + skill.naive(), "your baseline"),
                List.of(
                        "mean " + run.spec().loss().name() + " loss",
                        Numbers.brief(skill.loss()),
                        Numbers.brief(skill.ogdLoss()),
                        Numbers.brief(skill.naiveLoss()),
                        Numbers.brief(skill.baselineLoss())),
                List.of(
                        "D-Regret",
                        Numbers.brief(totals.scorer.dRegret()),
                        Numbers.brief(totals.scorer.ogdRegret()),
                        "-",
                        "-"),
                List.of(
                        riskTitle(risk),
                        Numbers.brief(risk.value()) + band,
                        ogdRisk,
                        "-",
                        risk.comparator() == DcRisk.Comparator.BASELINE ? "0" : "-"));
        return Double.isNaN(skill.baselineLoss())
                ? rows.stream().map(row -> row.subList(0, row.size() - 1)).toList()
                : rows;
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

    /** A row for each run and for each naive rule that had something of its own to say, best first. */
    public static List<List<String>> ranking(List<Run> runs) {
        Run first = runs.get(0);
        boolean classifies = first.classifies();
        Skill skill = first.judged();
        Deque<NaiveRule> rules = Arrays.stream(NaiveRule.values())
                .filter(rule -> rule == NaiveRule.LAST_LABEL || skill.loss(rule) != skill.loss(NaiveRule.LAST_LABEL))
                .sorted(Comparator.comparingDouble(skill::loss))
                .collect(Collectors.toCollection(ArrayDeque::new));
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(
                "algorithm",
                "mean loss",
                classifies ? "log loss" : "MAE",
                classifies ? "accuracy" : "RMSE",
                "D-Regret",
                "learned",
                "rejected"));
        Consumer<NaiveRule> addRule = rule -> rows.add(
                List.of(rows.size() + ". naive: " + rule, Numbers.brief(skill.loss(rule)), "-", "-", "-", "-", "-"));
        for (Run run : ranked(runs)) {
            while (!rules.isEmpty() && skill.loss(rules.getFirst()) < run.loss()) {
                addRule.accept(rules.removeFirst());
            }
            Skill own = run.judged();
            rows.add(List.of(
                    rows.size() + ". " + run.learner(),
                    Numbers.brief(run.loss()),
                    Numbers.brief(classifies ? own.logLoss() : own.mae()),
                    classifies ? Numbers.percent(own.accuracy()) : Numbers.brief(own.rmse()),
                    Numbers.brief(run.totals().scorer.dRegret()),
                    Numbers.count(run.totals().learned()),
                    Numbers.count(run.digest().rejected.count)));
        }
        rules.forEach(addRule);
        return rows;
    }

    /** At most five from one end, and no key at both. */
    static List<List<String>> keys(Run run, boolean best) {
        List<Standings.Standing> all = new ArrayList<>(run.digest().worst.standings);
        all.removeIf(key -> key.naive() == null);
        if (best) {
            Collections.reverse(all);
        }
        return withHeader(
                List.of("key", "events", "loss", "naive rule", "against it"),
                all.stream()
                        .limit(Math.min(KEYS_SHOWN, (all.size() + (best ? 0 : 1)) / 2))
                        .map(key -> List.of(
                                key.key(),
                                Numbers.count(key.t()),
                                Numbers.brief(key.avgLoss()),
                                String.valueOf(key.naive()),
                                (key.ratio() > 1 ? "+" : "") + Numbers.percent(key.ratio() - 1))));
    }

    static List<List<String>> weights(Trace trace) {
        return withHeader(
                List.of("input", "importance", "weight", "effect"),
                trace.weights.stream()
                        .map(weight -> List.of(
                                weight.name(),
                                Numbers.percent(weight.importance()),
                                Numbers.brief(weight.weight()),
                                Numbers.brief(weight.effect()))));
    }

    /** The commonest true classes down, and what they were taken for across. */
    static List<List<String>> confusion(Confusion confusion) {
        ToLongFunction<String> total = name -> confusion.counts.getOrDefault(name, Map.of()).values().stream()
                .mapToLong(Long::longValue)
                .sum();
        List<String> shown = confusion.counts.keySet().stream()
                .filter(name -> !name.equals(Confusion.OTHER))
                .sorted(Comparator.comparingLong(total).reversed())
                .limit(CLASSES_SHOWN)
                .toList();
        return withHeader(
                Stream.of(List.of("true class"), shown, List.of("other", "right"))
                        .flatMap(List::stream)
                        .toList(),
                shown.stream().map(truth -> {
                    Map<String, Long> row = confusion.counts.getOrDefault(truth, Map.of());
                    long all = total.applyAsLong(truth);
                    List<String> cells = new ArrayList<>(List.of(truth));
                    shown.forEach(predicted -> cells.add(Numbers.count(row.getOrDefault(predicted, 0L))));
                    cells.add(Numbers.count(all
                            - shown.stream()
                                    .mapToLong(predicted -> row.getOrDefault(predicted, 0L))
                                    .sum()));
                    cells.add(Numbers.percent(row.getOrDefault(truth, 0L) / (double) all));
                    return cells;
                }));
    }

    static List<List<String>> rejections(Run run) {
        return withHeader(
                List.of("reason, as first given", "first at", "records"),
                run.digest().rejected.byCount().stream()
                        .map(kind -> List.of(kind.reason(), kind.source(), Numbers.count(kind.count()))));
    }

    private static List<List<String>> withHeader(List<String> header, Stream<List<String>> rows) {
        return Stream.concat(Stream.of(header), rows).toList();
    }
}
