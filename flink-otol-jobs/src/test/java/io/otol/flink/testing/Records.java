package io.otol.flink.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** Compares output records with those of an earlier release. */
public final class Records {
    private Records() {}

    /** Each key's records are the same, but for the last bits of {@code Math.exp}, which depend on the processor. */
    public static void assertSame(List<JsonNode> actual, List<JsonNode> released) {
        assertThat(actual).isNotEmpty().hasSameSizeAs(released);
        Map<String, List<JsonNode>> byKey = byKey(actual);
        byKey(released).forEach((key, records) -> {
            for (int i = 0; i < records.size(); i++) {
                // Format 1 left a time unread unless an option needed it.
                assertThat(((ObjectNode) byKey.get(key).get(i).deepCopy())
                                .without(records.get(i).has("ts") ? "" : "ts")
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
}
