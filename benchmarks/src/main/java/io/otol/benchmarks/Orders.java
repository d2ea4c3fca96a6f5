package io.otol.benchmarks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.flink.internal.text.Numbers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Cuts panels of real sales, and counts how often the next four weeks' sum stayed within its 0.95 quantile. */
final class Orders {
    private static final int CUTS = 7;
    private static final int DAYS = 28;

    /** So the cuts span a year, and one of them lies before Christmas. */
    private static final int DAYS_APART = 56;

    /** @param wape the run's own, by its backtest */
    private record Cut(int keys, int held, double wape, double heldOutWape) {}

    private Orders() {}

    static void run(Path folder) throws Exception {
        Results.header("panel", "sums", "held", "worst cut", "own WAPE", "held-out WAPE");
        double shares = 0;
        List<String> panels = List.of("orange_juice", "rossmann", "m5_sample", "restaurants");
        for (String panel : panels) {
            List<String> lines = Launcher.lines(folder.resolve("panels").resolve(panel + ".csv.gz"));
            LocalDate end = dayOf(lines.get(lines.size() - 1));
            List<Cut> cuts = new ArrayList<>();
            for (int cut = 0; cut < CUTS; cut++) {
                cuts.add(cut(
                        lines,
                        end.minusDays(DAYS + (long) DAYS_APART * cut),
                        panel.equals("orange_juice") ? DAYS / 7 : DAYS));
            }
            int keys = cuts.stream().mapToInt(Cut::keys).sum();
            double share = (double) cuts.stream().mapToInt(Cut::held).sum() / keys;
            shares += share;
            Results.row(
                    panel,
                    keys,
                    "**" + Numbers.percent(share) + "**",
                    Numbers.percent(cuts.stream()
                            .mapToDouble(cut -> (double) cut.held / cut.keys)
                            .min()
                            .orElseThrow()),
                    Numbers.percent(
                            cuts.stream().mapToDouble(Cut::wape).average().orElseThrow()),
                    Numbers.percent(cuts.stream()
                            .mapToDouble(Cut::heldOutWape)
                            .average()
                            .orElseThrow()));
        }
        System.out.println("\nheld, on average: " + Numbers.percent(shares / panels.size()));
    }

    /** The rows of the next four weeks are given without their labels, as plans. */
    private static Cut cut(List<String> lines, LocalDate last, int steps) throws Exception {
        List<String> input = new ArrayList<>(lines.subList(0, 1));
        Map<String, Double> future = new HashMap<>();
        for (String line : lines.subList(1, lines.size())) {
            LocalDate day = dayOf(line);
            int label = line.lastIndexOf(',') + 1;
            if (!day.isAfter(last)) {
                input.add(line);
            } else if (!day.isAfter(last.plusDays(DAYS))) {
                input.add(line.substring(0, label));
                future.put(line.substring(0, line.indexOf(',')) + day, Double.valueOf(line.substring(label)));
            }
        }

        Path summary = Files.createTempFile("orders", ".json");
        try {
            List<JsonNode> forecasts = Launcher.run(
                    input,
                    "--time time --predictions /dev/null --quantiles 0.95 --forecast " + steps + " --summary "
                            + summary);
            return score(
                    forecasts,
                    future,
                    last,
                    new ObjectMapper()
                            .readTree(summary.toFile())
                            .at("/forecast/wape")
                            .asDouble());
        } finally {

            Files.delete(summary);
        }
    }

    /** A key's sum counts if each of its steps in the four weeks has a label. */
    private static Cut score(List<JsonNode> forecasts, Map<String, Double> future, LocalDate last, double wape) {
        Map<String, Double> sums = new HashMap<>();
        Map<String, Double> quantiles = new HashMap<>();
        double errors = 0;
        double sizes = 0;
        for (JsonNode step : forecasts) {
            String key = step.get("key").asText();
            LocalDate day =
                    LocalDate.ofInstant(Instant.ofEpochMilli(step.get("ts").asLong()), ZoneOffset.UTC);
            if (!day.isAfter(last.plusDays(DAYS))) {
                double label = future.getOrDefault(key + day, Double.NaN);
                sums.merge(key, label, Double::sum);
                quantiles.put(key, step.at("/sum/quantiles/0.95").asDouble());
                errors += Double.isNaN(label)
                        ? 0
                        : Math.abs(label - step.get("prediction").asDouble());
                sizes += Double.isNaN(label) ? 0 : label;
            }
        }
        sums.values().removeIf(sum -> sum.isNaN());
        long held = sums.entrySet().stream()
                .filter(sum -> sum.getValue() <= requireNonNull(quantiles.get(sum.getKey())))
                .count();
        return new Cut(sums.size(), (int) held, wape, errors / sizes);
    }

    private static LocalDate dayOf(String line) {
        return LocalDate.parse(line.split(",", 3)[1]);
    }
}
