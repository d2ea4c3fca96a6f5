package io.otol.flink.internal.input.json;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Prometheus's range results: series that each have {@code metric} and {@code values}, alone or in the API's answer. */
final class PrometheusRanges {
    private PrometheusRanges() {}

    /** A record for each sample, with its time and value under the names that the options give those. Null for anything else. */
    static @Nullable List<JsonNode> samples(JsonNode message, Schema schema) {
        JsonNode data = message.has("status") && message.has("data") ? message.path("data") : message;
        JsonNode all = data.path("resultType").asText().equals("matrix")
                ? data.path("result")
                : JsonTrees.EXACT.createArrayNode().add(message);
        List<JsonNode> samples = new ArrayList<>();
        for (JsonNode series : all) {
            if (!series.path("metric").isObject()
                    || !series.path("values").path(0).isArray()) {
                return null;
            }
            String name = name(series.path("metric"));
            for (JsonNode pair : series.path("values")) {
                ObjectNode sample = JsonTrees.EXACT.createObjectNode().set("metric", series.path("metric"));
                if (!schema.isGiven(Role.KEY)) {
                    sample.put(requireNonNullElse(schema.field(Role.KEY), "key"), name);
                }
                sample.set(requireNonNullElse(schema.field(Role.TIME), "ts"), pair.get(0));
                samples.add(sample.set(requireNonNullElse(schema.field(Role.TARGET), "y"), pair.get(1)));
            }
        }
        return samples.isEmpty() ? null : samples;
    }

    /** As PromQL selects it, such as {@code load{instance="host-1"}}. */
    private static String name(JsonNode metric) {
        return metric.properties().stream()
                .filter(label -> !label.getKey().equals("__name__"))
                .map(label -> label.getKey() + "=" + label.getValue())
                .sorted()
                .collect(Collectors.joining(",", metric.path("__name__").asText() + "{", "}"));
    }
}
