package io.otol.flink.internal.output.encode;

import io.otol.flink.record.Keys;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What the values in a key stand for.
 *
 * @param fields those of the input
 * @param endsInAggregate whether the name of one of several aggregates follows them
 */
public record KeyFields(List<String> fields, boolean endsInAggregate) implements Serializable {
    private String aggregateField() {
        return fields.contains("aggregate") ? "aggregate." : "aggregate";
    }

    public List<String> names() {
        return endsInAggregate
                ? Stream.concat(fields.stream(), Stream.of(aggregateField())).toList()
                : fields;
    }

    /** A record may lack a field that is the key only by default, so the values are matched from the end. */
    public Map<String, String> of(String key) {
        int end = endsInAggregate ? key.lastIndexOf(',') : key.length();
        List<String> values = end < 0
                ? List.of()
                : fields.size() == 1 ? List.of(key.substring(0, end)) : Keys.split(key.substring(0, end));
        Map<String, String> byField = new LinkedHashMap<>();
        for (int fromEnd = Math.min(values.size(), fields.size()); fromEnd > 0; fromEnd--) {
            byField.put(fields.get(fields.size() - fromEnd), values.get(values.size() - fromEnd));
        }
        if (endsInAggregate) {
            byField.put(aggregateField(), key.substring(end + 1));
        }
        return byField;
    }
}
