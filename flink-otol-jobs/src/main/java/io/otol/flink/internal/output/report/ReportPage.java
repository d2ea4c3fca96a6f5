package io.otol.flink.internal.output.report;

import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.util.List;
import java.util.stream.Collectors;

/** One HTML page that needs nothing else and runs no script. */
public final class ReportPage {
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>flink-otol report</title>
            <style>
            body { margin: 0 auto; padding: 24px; max-width: 1160px; font: 15px/1.5 sans-serif; color: #20242b; background: #f4f5f7 }
            h1 { margin: 0 0 6px; font-size: 26px; line-height: 1.25 }
            h2 { margin: 0 0 8px; font-size: 15px }
            p { margin: 6px 0; overflow-wrap: anywhere }
            small { display: block; margin-top: 6px; color: #565c66; overflow-wrap: anywhere }
            main { display: grid; gap: 16px; margin-top: 16px; grid-template-columns: repeat(auto-fit, minmax(min(460px, 100%), 1fr)) }
            section { min-width: 0; padding: 14px 16px; border: 1px solid #dfe2e7; border-radius: 8px; background: #fff }
            .wide { grid-column: 1 / -1 }
            .scroll { overflow-x: auto }
            table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
            th, td { padding: 4px 8px; border-bottom: 1px solid #eceef1; text-align: right }
            th:first-child, td:first-child { min-width: 6em; text-align: left; overflow-wrap: anywhere }
            </style>
            </head>
            <body>
            """;

    private ReportPage() {}

    /** The page of one run. */
    public static String of(Run run) {
        return page(Verdict.headline(run), run, "");
    }

    /** The ranking, and then the winner's own report. */
    public static String comparing(List<Run> runs) {
        List<Run> ranked = Tables.ranked(runs);
        Run best = ranked.get(0);
        String ranking = card(
                        "",
                        Markup.tag("h2", "Ranking") + Markup.table(Tables.ranking(runs)),
                        "The rest of this page is about " + best.learner() + ".")
                + card("", RunCharts.comparison(ranked).toSvg(), "");
        return page(
                best.learner() + " has the lowest loss of the " + Numbers.count(runs.size(), "algorithm") + ".",
                best,
                ranking);
    }

    private static String page(String headline, Run run, String firstCards) {
        String settings = run.spec().settings().entrySet().stream()
                .map(setting -> " --" + setting.getKey() + " " + setting.getValue())
                .collect(Collectors.joining());
        return HEAD + Markup.tag("h1", headline) + Markup.tag("p", String.join(" ", Verdict.details(run)))
                + Markup.tag(
                        "small",
                        run.input() + ": " + TextSummary.counts(run)
                                + (settings.isEmpty() ? " Default settings." : " Settings:" + settings))
                + "<main>\n" + firstCards + (run.totals().learned() > 0 ? charts(run) + tables(run) : "")
                + rejections(run) + "</main>\n</body>\n</html>\n";
    }

    private static String charts(Run run) {
        boolean exact = run.totals().scorer.dcRisk().isExact();
        return run.digest()
                        .busiestTrace().filter(trace -> !trace.getValue().points.isEmpty()).map(trace -> card("", RunCharts.predictions(run, trace.getKey(), trace.getValue())
                                        .toSvg(),
                                "Each prediction was made before its label was seen."))
                        .orElse("")
                + card(
                        "",
                        RunCharts.loss(run).toSvg(),
                        "Over all keys; lower is better. A drift mark is a sudden rise in one key's loss.")
                + card(
                        "",
                        RunCharts.regret(run).toSvg(),
                        "The loss summed so far, beyond the least that any weights could have had on each event.")
                + card(
                        "",
                        RunCharts.risk(run).toSvg(),
                        exact
                                ? "The squared distance from the true mean, summed so far."
                                : "The expected loss beyond the comparator's. A band wholly below 0 means that the model is better.");
    }

    private static String tables(Run run) {
        String html = card("wide", Markup.tag("h2", "Totals") + Markup.table(Tables.besideBaselines(run)), "");
        if (!run.digest().confusion.counts.isEmpty()) {
    html += card("wide", Markup.tag("h2", "Confusion") + Markup.table(Tables.confusion(run.digest().confusion)), "Each row is one of the commonest true classes, and each column what it was taken for.");
}
if (run.totals().keys > 1 && !run.digest().worst.standings.isEmpty()) {
            html += card(
                    "",
                    Markup.tag("h2", "Worst keys") + Markup.table(Tables.worstKeys(run)),
                    "By mean loss, so keys with larger targets tend to come first.");
        }
        return html
                + run.digest()
                        .busiestTrace()
                        .filter(trace -> !trace.getValue().weights.isEmpty())
                        .map(
                                trace -> card(
                                        run.totals().keys > 1 ? "" : "wide",
                                        Markup.tag(
                                                        "h2",
                                                        "What drives the predictions"
                                                                + (trace.getKey()
                                                                                .isEmpty()
                                                                        ? ""
                                                                        : " of " + Names.quote(trace.getKey())))
                                                + Markup.table(Tables.weights(trace.getValue())),
                                        "The importance is an input's share in what moves the predictions. A weight is per unit of the feature, and an effect per standard deviation."))
                        .orElse("");
    }

    private static String rejections(Run run) {
        return card(
                "wide",
                Markup.tag("h2", "Rejected records")
                        + (run.digest().rejected.count == 0
                                ? Markup.tag("p", "None.")
                                : Markup.table(Tables.rejections(run))),
                "");
    }

    private static String card(String style, String html, String caption) {
        return "<section class=\"" + style + "\">\n" + html + (caption.isEmpty() ? "" : Markup.tag("small", caption))
                + "</section>\n";
    }
}
