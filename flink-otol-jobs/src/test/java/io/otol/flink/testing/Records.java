package io.otol.flink.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Compares output records with those of an earlier release. */
public final class Records {
    /** An estimate may be off by this share of its size, on average. */
    private static final double NEAR = 0.1;

    private static final List<String> ESTIMATES = List.of(
            "prediction",
            "lower",
            "upper",
            "quantiles",
            "sum",
            "probability",
            "probabilities",
            "label",
            "loss",
            "dRegret",
            "third",
            "score",
            "anomaly",
            "message");

    private Records() {}

    /** Each key's records are the same, but for the last bits of {@code Math.exp}, which depend on the processor. */
    public static void assertSame(List<JsonNode> actual, List<JsonNode> released) {
        assertThat(actual).isNotEmpty().hasSameSizeAs(released);
        Map<String, List<JsonNode>> byKey = byKey(actual);
        byKey(released).forEach((key, records) -> {
            for (int i = 0; i < records.size(); i++) {
                // Format 1 left a time unread unless an option needed it, and up to format 3 an alert closed without a
                // reason.
                assertThat(((ObjectNode) byKey.get(key).get(i).deepCopy())
                                .without(List.of(records.get(i).has("ts") ? "" : "ts", "reason"))
                                .size())
                        .isEqualTo(records.get(i).size());
                assertHolds(byKey.get(key).get(i), records.get(i));
            }
        });
    }

    /** Predictions and forecasts have sinks of their own, so only each kind has an order. */
    private static Map<String, List<JsonNode>> byKey(List<JsonNode> records) {
        return Otol.byKey(records.stream()
                .sorted(Comparator.comparing(record -> record.has("step")))
                .toList());
    }

    /** Every released field is there with its value. There may be more. */
    public static void assertHolds(JsonNode actual, JsonNode released) {
        released.properties().forEach(field -> {
            JsonNode value = actual.path(field.getKey());
            if (field.getValue().isObject()) {
                assertHolds(value, field.getValue());
            } else if (field.getValue().isDouble()) {
                double expected = field.getValue().asDouble();
                assertThat(value.asDouble(Double.NaN))
                        .as("%s in %s", field.getKey(), actual)
                        .isCloseTo(expected, within(1e-9 * Math.max(1, Math.abs(expected))));
            } else {
                assertThat(value.toString())
                        .as("%s in %s", field.getKey(), actual)
                        .isEqualTo(field.getValue().toString());
            }
        });
    }

    /** The same records with the same facts, and estimates near the released ones: the model that was stored, going on by today's rules. */
    public static void assertWhole(List<JsonNode> actual, List<JsonNode> released) {
        assertSame(
                actual.stream().map(Records::facts).toList(),
                released.stream().map(Records::facts).toList());
        Map<String, List<JsonNode>> byKey = byKey(actual);
        Map<String, List<double[]>> pairs = new TreeMap<>();
        byKey(released).forEach((key, records) -> {
            for (int i = 0; i < records.size(); i++) {
                pair("", byKey.get(key).get(i), records.get(i), pairs);
            }
        });
        pairs.forEach((field, values) -> {
            // Of losses it is the sum that counts.
            double distance = Math.abs(values.stream()
                    .mapToDouble(pair -> field.equals("/loss") ? pair[0] - pair[1] : Math.abs(pair[0] - pair[1]))
                    .sum());
            assertThat(distance)
                    .as(field)
                    .isLessThanOrEqualTo(NEAR
                            * values.stream()
                                    .mapToDouble(pair -> Math.abs(pair[1]))
                                    .sum());
        });
    }

    /** The same counts, and sums near the released ones. */
    public static void assertWholeSummary(JsonNode actual, JsonNode released) {
        for (String count :
                List.of("events", "learned", "rejected", "keys", "lateLabels", "expired", "alerts", "lastLabelLoss")) {
            assertHolds(actual, ((ObjectNode) released.deepCopy()).retain(count));
        }
        for (String sum : List.of(
                "/avgLoss",
                "/ogdLoss",
                "/dRegret",
                "/mae",
                "/coverage",
                "/accuracy",
                "/warm/events",
                "/forecast/labels",
                "/forecast/wape")) {
            if (released.at(sum).isNumber()) {
                assertThat(actual.at(sum).asDouble())
                        .as(sum)
                        .isCloseTo(released.at(sum).asDouble(), withinPercentage(100 * NEAR / 2));
            }
        }
    }

    private static JsonNode facts(JsonNode record) {
        return ((ObjectNode) record.deepCopy()).without(ESTIMATES);
    }

    private static void pair(String path, JsonNode actual, JsonNode released, Map<String, List<double[]>> pairs) {
        if (released.isDouble()) {
            pairs.computeIfAbsent(path, any -> new ArrayList<>())
                    .add(new double[] {actual.asDouble(Double.NaN), released.asDouble()});
        }
        // A margin is judged by its probability.
        released.properties().stream()
                .filter(field -> !(field.getKey().equals("prediction") && released.has("probability")))
                .forEach(field ->
                        pair(path + "/" + field.getKey(), actual.path(field.getKey()), field.getValue(), pairs));
    }
}
