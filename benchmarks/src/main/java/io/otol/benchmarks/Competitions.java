package io.otol.benchmarks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.text.Numbers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Forecasts each set of {@code competitions.tsv}, and sets its scores on the held-out future beside the rivals' there. */
final class Competitions {
    private static final List<String> DECILES = List.of("0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8", "0.9");

    private record Scores(double mase, double quantileLoss, double coverage) {}

    private Competitions() {}

    static void run(Path folder, String options) throws Exception {
        List<List<String>> rows = Launcher.table("competitions.tsv");
        Results.header(
                "set", "MASE", "classical", "pretrained", "quantile loss", "classical", "pretrained", "coverage");
        double logMase = 0;
        double logLoss = 0;
        for (List<String> row : rows.subList(1, rows.size())) {
            Scores own = scores(folder.resolve("competitions"), row, options);
            logMase += Math.log(own.mase / Double.parseDouble(row.get(6))) / (rows.size() - 1);
            logLoss += Math.log(own.quantileLoss / Double.parseDouble(row.get(7))) / (rows.size() - 1);
            Results.row(
                    row.get(0),
                    "**" + Results.rounded(own.mase) + "**",
                    row.get(4),
                    row.get(6),
                    "**" + Results.rounded(own.quantileLoss) + "**",
                    row.get(5),
                    row.get(7),
                    Numbers.percent(own.coverage));
        }
        System.out.println("\nauto / pretrained, geometric mean: MASE " + Results.rounded(Math.exp(logMase))
                + ", quantile loss " + Results.rounded(Math.exp(logLoss)));
    }

    private static Scores scores(Path folder, List<String> set, String options) throws Exception {
        Path file = folder.resolve(set.get(0) + ".csv.gz");
        int horizon = Integer.parseInt(set.get(1));
        int season = Integer.parseInt(set.get(2));
        Map<String, List<Double>> past = series(file);
        Map<String, List<Double>> future = series(folder.resolve(set.get(0) + "_future.csv.gz"));
        List<JsonNode> forecasts = forecasts(
                file,
                ("--time time --predictions /dev/null --forecast " + horizon + " --quantiles "
                                + String.join(",", DECILES) + " " + (set.get(3) + " " + options).strip())
                        .strip());
        if (forecasts.size() != horizon * future.size()) {
            throw new IllegalStateException(forecasts.size() + " forecasts for " + future.size() + " series");
        }
        Map<String, Double> errors = new HashMap<>();
        double pinball = 0;
        double size = 0;
        double covered = 0;
        for (JsonNode forecast : forecasts) {
            String key = forecast.get("key").asText();
            double truth =
                    requireNonNull(future.get(key)).get(forecast.get("step").asInt() - 1);
            JsonNode quantiles = forecast.get("quantiles");
            errors.merge(key, Math.abs(truth - quantiles.get("0.5").asDouble()) / horizon, Double::sum);
            for (String decile : DECILES) {
                double miss = truth - quantiles.get(decile).asDouble();
                pinball += 2 * miss * (Double.parseDouble(decile) - (miss < 0 ? 1 : 0)) / DECILES.size();
            }
            size += Math.abs(truth);
            covered += forecast.get("lower").asDouble() <= truth
                            && truth <= forecast.get("upper").asDouble()
                    ? 1
                    : 0;
        }
        // A series whose past never changes has no MASE.
        double mase = errors.entrySet().stream()
                .mapToDouble(error -> error.getValue() / naiveError(requireNonNull(past.get(error.getKey())), season))
                .filter(Double::isFinite)
                .average()
                .orElseThrow();
        return new Scores(mase, pinball / size, covered / forecasts.size());
    }

    /** A run forecasts all keys from its input's end, so the series that end together get a run of their own. */
    private static List<JsonNode> forecasts(Path file, String options) throws Exception {
        List<String[]> rows = rows(file);
        Map<String, String> ends = new HashMap<>();
        rows.forEach(cells -> ends.put(cells[0], cells[1]));
        Map<String, String> inputs = rows.stream()
                .collect(Collectors.groupingBy(
                        cells -> requireNonNull(ends.get(cells[0])),
                        Collectors.mapping(
                                cells -> String.join(",", cells), Collectors.joining("\n", "key,time,y\n", "\n"))));
        List<JsonNode> forecasts = new ArrayList<>();
        for (String input : inputs.values()) {
            forecasts.addAll(Launcher.run(input.lines().toList(), options));
        }
        return forecasts;
    }

    private static double naiveError(List<Double> labels, int season) {
        return IntStream.range(season, labels.size())
                .mapToDouble(i -> Math.abs(labels.get(i) - labels.get(i - season)))
                .average()
                .orElseThrow();
    }

    private static Map<String, List<Double>> series(Path file) throws IOException {
        return rows(file).stream()
                .collect(Collectors.groupingBy(
                        cells -> cells[0], Collectors.mapping(cells -> Double.valueOf(cells[2]), Collectors.toList())));
    }

    /** Of key, time and label, in the order of time. */
    private static List<String[]> rows(Path file) throws IOException {
        return Launcher.lines(file).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }
}
