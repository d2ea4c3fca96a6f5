package io.otol.flink.internal.output.report;

import io.otol.flink.internal.digest.Reasons;
import io.otol.flink.internal.digest.Totals;
import io.otol.flink.internal.text.Names;
import io.otol.flink.internal.text.Numbers;
import java.util.ArrayList;
import java.util.List;

/** What a run ends with on standard error. */
public final class TextSummary {
    private static final int REASONS_SHOWN = 5;

    private TextSummary() {}

    public static String of(Run run) {
        List<String> lines = new ArrayList<>();
        Conclusions.alarm(run).ifPresent(lines::add);
        lines.add(counts(run));
        if (run.totals().learned() > 0) {
            lines.add(TextTable.of(Tables.besideBaselines(run)));
            lines.add(Conclusions.headline(run));
            lines.addAll(Conclusions.essentials(run));
        } else {
            lines.addAll(ForecastConclusions.details(run));
        }
        lines.add(rejections(run));
        return String.join("\n", lines);
    }

    static String counts(Run run) {
        Totals totals = run.totals();
        return Numbers.count(totals.events, "event") + " predicted and " + Numbers.count(totals.learned())
                + " learned, by " + Numbers.count(totals.keys, "model")
                + (totals.expired > 0 ? "; no label came for " + Numbers.count(totals.expired) : "")
                + (totals.repeated > 0
                        ? "; " + Numbers.count(totals.repeated, "row") + " repeated from an earlier run"
                        : "")
                + (totals.restated > 0 ? "; " + Numbers.count(totals.restated, "row") + " restated" : "") + ".";
    }

    public static String rejections(Run run) {
        Reasons reasons = run.digest().rejected;
        StringBuilder text = new StringBuilder(
                Numbers.count(reasons.count, "record") + " rejected" + (reasons.count == 0 ? "." : ":"));
        reasons.byCount().stream()
                .limit(REASONS_SHOWN)
                .forEach(kind -> text.append("\n  ")
                        .append(Names.printable(kind.source() + ": " + kind.reason()))
                        .append(kind.count() > 1 ? " [and " + Numbers.count(kind.count() - 1) + " more like it]" : ""));
        if (reasons.kinds.size() > REASONS_SHOWN) {
            text.append("\n  and others; --rejected FILE lists them all");
        }
        return text.toString();
    }
}
