package io.otol.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** What {@code benchmarks/run} starts. */
public final class Benchmarks {
    private Benchmarks() {}

    /** Runs the benchmark that the first argument names. */
    public static void main(String[] words) throws Exception {
        List<String> rest = Arrays.stream(words).skip(1).toList();
        Path data = Path.of(rest.isEmpty() ? "data" : rest.get(0));
        for (String part : words.length == 0
                ? List.of(
                        "core", "graph", "sql", "kafka", "state", "process", "buckets", "forecast", "alerts", "global")
                : List.of(words[0])) {
            switch (part) {
                case "core" -> CoreSpeed.run(rest);
                case "graph" -> GraphSpeed.run(rest);
                case "sql" -> SqlSpeed.run();
                case "kafka" -> KafkaSpeed.run();
                case "state" -> StateSize.run();
                case "process" -> WholeProcess.run();
                case "buckets" -> WholeProcess.buckets();
                case "forecast" -> ForecastSpeed.run();
                case "alerts" -> AlertCost.run();
                case "anomalies" -> Detection.run(data);
                case "suite" -> Suite.run(data);
                case "clicks" -> ClickLogs.run(data);
                case "panels" -> Floor.run(data);
                case "sharing" -> Sharing.panels(data);
                case "global" -> Sharing.cost();
                case "competitions" ->
                    Competitions.run(data, String.join(" ", rest.subList(Math.min(1, rest.size()), rest.size())));
                case "orders" -> Orders.run(data);
                case "accuracy" -> Accuracy.run(data);
                default ->
                    throw new IllegalArgumentException(
                            "the parts are core, graph, sql, kafka, state, process, buckets, forecast, alerts, global, suite, clicks, panels, sharing, anomalies, competitions, orders and accuracy");
            }
        }
        System.exit(0);
    }

    static Path home() {
        return Path.of(System.getProperty("otol.home", "."));
    }
}
