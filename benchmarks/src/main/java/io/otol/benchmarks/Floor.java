package io.otol.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;

/** Runs {@code auto} on each panel of {@code panels.tsv}, and sets its loss beside those of its simple rivals. */
final class Floor {
    private Floor() {}

    static void run(Path folder) throws Exception {
        List<List<String>> rows = Launcher.table("panels.tsv");
        Results.header("panel", "keys", "`auto` / plain OGD", "`auto` / best naive rule", "keys that beat their rule");
        for (List<String> row : rows.subList(1, rows.size())) {
            JsonNode summary = Launcher.run(
                            folder.resolve(row.get(1)), row.get(2) + " --predictions /dev/null --summary -")
                    .get(0);
            double loss = summary.path("avgLoss").asDouble(Double.NaN);
            Results.row(
                    row.get(0),
                    summary.path("keys").asText(),
                    loss / summary.path("ogdLoss").asDouble(Double.NaN),
                    loss / summary.path("naiveLoss").asDouble(Double.NaN),
                    summary.path("keysBetter").asText());
        }
    }
}
