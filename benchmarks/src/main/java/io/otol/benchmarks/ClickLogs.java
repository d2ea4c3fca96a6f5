package io.otol.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.text.Numbers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs {@code auto} on each log of {@code click_logs.tsv}, and sets its log loss on the last 90% beside the rivals' there. */
final class ClickLogs {
    private ClickLogs() {}

    static void run(Path folder) throws Exception {
        List<List<String>> rows = Launcher.table("click_logs.tsv");
        Results.header(
                "log",
                "`auto`",
                "VW",
                "VW with pairs",
                "trees",
                "`auto` / best rival",
                "predicted / observed positives");
        double logRatios = 0;
        for (List<String> row : rows.subList(1, rows.size())) {
            List<JsonNode> all =
                    Launcher.run(folder.resolve("click_logs").resolve(row.get(0) + ".csv.gz"), "--task classification");
            List<JsonNode> scored = all.subList(all.size() / 10, all.size());
            double loss = 0;
            double predicted = 0;
            double observed = 0;
            for (JsonNode record : scored) {
                double chance = record.get("probability").asDouble();
                int label = record.get("y").asInt() > 0 ? 1 : 0;
                loss -= Math.log(label == 1 ? chance : 1 - chance) / scored.size();
                predicted += chance;
                observed += label;
            }
            List<Double> rivals = row.stream().skip(1).map(Double::valueOf).toList();
            double ratio = loss / rivals.stream().min(Double::compare).orElseThrow();
            logRatios += Math.log(ratio);
            List<Object> cells = new ArrayList<>(List.of(row.get(0), "**" + Numbers.brief(loss) + "**"));
            rivals.forEach(rival -> cells.add(Numbers.brief(rival)));
            cells.addAll(List.of(Numbers.brief(ratio), predicted / observed));
            Results.row(cells.toArray());
        }
        System.out.println(
                "\nauto / best rival: geometric mean " + Numbers.brief(Math.exp(logRatios / (rows.size() - 1))));
    }
}
