package io.otol.flink.internal.output.pager;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.otol.core.Alert;
import io.otol.flink.internal.output.encode.KeyFields;
import io.otol.flink.record.Event;
import io.otol.flink.record.KeyAlert;
import java.io.Serializable;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * An alert as Alertmanager takes it.
 *
 * @param name the {@code alertname}, which tells this job's alerts from another's
 * @param buckets the job's settings of buckets, if it has any
 */
public record PageForm(String name, Map<String, String> buckets, KeyFields keys) implements Serializable {
    private static final Set<String> OWN_LABELS = Set.of("alertname", "kind", "escalated");

    /** They are its identity there. One that takes the place of another has one more, so that it notifies again. */
    private Map<String, String> labels(KeyAlert keyed) {
        Alert opening = keyed.alert();
        Map<String, String> labels =
                new TreeMap<>(Map.of("alertname", name, "kind", opening.kind().toString()));
        if (opening.reason() != null && opening.since() != Alert.NO_TIME) {
            labels.put("escalated", Instant.ofEpochMilli(opening.since()).toString());
        }
        if (!keyed.key().equals(Event.NO_KEY)) {
            keys.of(keyed.key()).forEach((field, value) -> {
                String legal = field.replaceAll("[^a-zA-Z0-9_]", "_");
                while (!legal.matches("[a-zA-Z].*") || OWN_LABELS.contains(legal) || labels.containsKey(legal)) {
                    legal = "key_" + legal;
                }
                labels.put(legal, value);
            });
        }
        if (buckets.containsKey("aggregate")) {
            labels.putIfAbsent("aggregate", buckets.get("aggregate"));
            labels.putIfAbsent("every", buckets.get("every"));
        }
        return labels;
    }

    /** Without its times. */
    ObjectNode json(KeyAlert opening) {
        Alert alert = opening.alert();
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        labels(opening).forEach(json.putObject("labels")::put);
        ObjectNode annotations = json.putObject("annotations").put("summary", alert.message());
        if (!opening.key().equals(Event.NO_KEY)) {
            annotations.put("key", opening.key());
        }
        if (alert.since() != Alert.NO_TIME) {
            annotations.put("since", Instant.ofEpochMilli(alert.since()).toString());
        }
        new TreeMap<>(Map.of("y", alert.y(), "prediction", alert.prediction(), "score", alert.score()))
                .forEach((figure, value) -> {
                    if (Double.isFinite(value)) {
                        annotations.put(figure, value.toString());
                    }
                });
        return json;
    }
}
