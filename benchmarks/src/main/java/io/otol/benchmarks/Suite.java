package io.otol.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.text.Numbers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Runs {@code auto} on each stream of {@code suite.tsv}, and sets its loss on the last 90% beside the figures there. */
final class Suite {
    private static final int FIRST_PEER = 3;

    private static final double LEAST_CHANCE = 0.001;

    private Suite() {}

    static void run(Path folder) throws Exception {
        List<List<String>> rows = Launcher.table("suite.tsv");
        Results.header("stream", "`auto`", "trees", "forest", "VW", "VW coin", "`auto` / best peer");
        List<Double> ratios = new ArrayList<>();
        for (List<String> row : rows.subList(1, rows.size())) {
            List<JsonNode> predictions = Launcher.run(folder.resolve(row.get(1)), row.get(2));
            double loss = predictions.stream()
                    .skip(predictions.size() / 10)
                    .mapToDouble(Suite::loss)
                    .average()
                    .orElseThrow();
            double ratio = loss
                    / row.subList(FIRST_PEER, row.size()).stream()
                            .filter(cell -> !cell.isEmpty())
                            .mapToDouble(Double::parseDouble)
                            .min()
                            .orElseThrow();
            ratios.add(ratio);
            List<Object> cells = new ArrayList<>(List.of(row.get(0), "**" + Numbers.brief(loss) + "**"));
            row.subList(FIRST_PEER, row.size())
                    .forEach(cell -> cells.add(cell.isEmpty() ? "-" : Numbers.brief(Double.parseDouble(cell))));
            cells.add(ratio);
            Results.row(cells.toArray());
        }
        double logMean = ratios.stream().mapToDouble(Math::log).average().orElseThrow();
        Collections.sort(ratios);
        double median = (ratios.get(ratios.size() / 2) + ratios.get((ratios.size() - 1) / 2)) / 2;
        System.out.println("\nauto / best peer: geometric mean " + Results.rounded(Math.exp(logMean)) + ", median "
                + Results.rounded(median));
    }

    /** The absolute error of a number, and the log loss of a class. */
    private static double loss(JsonNode record) {
        if (record.has("probability")) {
            double positive = record.get("probability").asDouble();
            boolean isPositive = record.get("label").equals(record.get("y"))
                    == (record.get("prediction").asDouble() > 0);
            return -Math.log(Math.max(LEAST_CHANCE, isPositive ? positive : 1 - positive));
        }
        if (record.has("probabilities")) {
            return -Math.log(Math.max(
                    LEAST_CHANCE,
                    record.get("probabilities").path(record.get("y").asText()).asDouble()));
        }
        return Math.abs(record.get("y").asDouble() - record.get("prediction").asDouble());
    }
}
