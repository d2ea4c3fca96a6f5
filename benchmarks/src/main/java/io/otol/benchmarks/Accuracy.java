package io.otol.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.text.Numbers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Runs {@code auto} on each stream of {@code rivals.tsv}, and sets its loss beside the figures there. */
final class Accuracy {
    private static final int FIRST_RIVAL = 3;

    private Accuracy() {}

    static void run(Path folder) throws Exception {
        List<List<String>> rows = Launcher.table("rivals.tsv");
        Results.header(Stream.of(
                        List.of("stream", "metric", "`auto`"),
                        rows.get(0).subList(FIRST_RIVAL, rows.get(0).size()),
                        List.of("`auto` / best rival", "coverage"))
                .flatMap(List::stream)
                .toArray(String[]::new));
        double logSum = 0;
        for (List<String> row : rows.subList(1, rows.size())) {
            JsonNode summary = Launcher.run(
                            folder.resolve(row.get(0)), row.get(1) + " --predictions /dev/null --summary -")
                    .get(0);
            double loss = summary.path(row.get(2)).asDouble(Double.NaN);
            double ratio = loss
                    / row.subList(FIRST_RIVAL, row.size()).stream()
                            .mapToDouble(Double::parseDouble)
                            .min()
                            .orElseThrow();
            logSum += Math.log(ratio);
            List<Object> cells = new ArrayList<>(
                    List.of(row.get(0).replace(".csv", ""), row.get(2), "**" + Numbers.brief(loss) + "**"));
            row.subList(FIRST_RIVAL, row.size()).forEach(rival -> cells.add(Numbers.brief(Double.parseDouble(rival))));
            cells.addAll(List.of(ratio, Numbers.percent(summary.path("coverage").asDouble(Double.NaN))));
            Results.row(cells.toArray());
        }
        System.out.println(
                "\nGeometric mean of auto / best rival: " + Results.rounded(Math.exp(logSum / (rows.size() - 1))));
    }
}
