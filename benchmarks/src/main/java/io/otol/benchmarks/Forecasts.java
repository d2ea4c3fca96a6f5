package io.otol.benchmarks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.otol.flink.internal.text.Numbers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Forecasts the M4 competition's hourly series, and scores them as it did. */
final class Forecasts {
    private static final int STEPS = 48;
    private static final int SEASON = 24;

    private Forecasts() {}

    static void run(Path folder) throws Exception {
        Map<String, List<Double>> past = series(folder.resolve("m4_hourly.csv"));
        Map<String, List<Double>> future = series(folder.resolve("m4_hourly_future.csv"));
        List<JsonNode> forecasts = Launcher.run(
                folder.resolve("m4_hourly.csv"),
                "--key series --target value --predictions /dev/null --forecast " + STEPS);
        if (forecasts.size() != STEPS * future.size()) {
            throw new IllegalStateException(forecasts.size() + " forecasts for " + future.size() + " series");
        }
        Map<String, Double> naive = new HashMap<>();
        past.forEach((key, values) -> naive.put(
                key,
                IntStream.range(SEASON, values.size())
                        .mapToDouble(i -> Math.abs(values.get(i) - values.get(i - SEASON)))
                        .average()
                        .orElseThrow()));
        double relative = 0;
        double scaled = 0;
        double covered = 0;
        for (JsonNode forecast : forecasts) {
            String key = forecast.get("key").asText();
            double truth =
                    requireNonNull(future.get(key)).get(forecast.get("step").asInt() - 1);
            double said = forecast.get("prediction").asDouble();
            relative += 200 * Math.abs(truth - said) / (Math.abs(truth) + Math.abs(said));
            scaled += Math.abs(truth - said) / requireNonNull(naive.get(key));
            covered += forecast.get("lower").asDouble() <= truth
                            && truth <= forecast.get("upper").asDouble()
                    ? 1
                    : 0;
        }
        int count = forecasts.size();
        Results.header("sMAPE", "MASE", "coverage");
        Results.row(Numbers.brief(relative / count), Numbers.brief(scaled / count), Numbers.percent(covered / count));
    }

    /** From rows of series, time and value, in the order of time. */
    private static Map<String, List<Double>> series(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .collect(Collectors.groupingBy(
                        cells -> cells[0], Collectors.mapping(cells -> Double.valueOf(cells[2]), Collectors.toList())));
    }
}
