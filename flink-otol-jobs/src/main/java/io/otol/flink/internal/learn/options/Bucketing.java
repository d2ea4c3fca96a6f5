package io.otol.flink.internal.learn.options;

import io.otol.flink.record.Aggregate;
import io.otol.flink.record.Event;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How raw events become one event for each key and bucket of the clock.
 *
 * @param aggregates with several, each has keys of its own, which end in its name
 */
public record Bucketing(BucketWidth width, List<Aggregate> aggregates, ZoneId zone) implements Serializable {
    /** They are sorted by name, which puts any count first. */
    public Bucketing {
        aggregates = aggregates.stream()
                .distinct()
                .sorted(Comparator.comparing(Aggregate::name))
                .toList();
        if (aggregates.isEmpty()) {
            throw new IllegalArgumentException("buckets need an aggregate");
        }
    }

    /** Whether events count although they have no label. */
    public boolean countsRows() {
        return aggregates.get(0).equals(Aggregate.COUNT);
    }

    /** Whether all of its aggregates do. */
    public boolean takesEmptyForZero() {
        return aggregates.stream().allMatch(Aggregate::takesEmptyForZero);
    }

    public String keyOf(String key, Aggregate how) {
        return aggregates.size() == 1 ? key : key.equals(Event.NO_KEY) ? how.name() : key + "," + how.name();
    }

    /** Of a key that {@link #keyOf} has made. */
    public Aggregate aggregateOf(@Nullable String key) {
        for (int at = aggregates.size() - 1; at > 0 && key != null; at--) {
            String name = aggregates.get(at).name();
            if (key.endsWith(name) && key.lastIndexOf(',') == key.length() - name.length() - 1) {
                return aggregates.get(at);
            }
        }
        return aggregates.get(0);
    }

    /** By option name. Open buckets mean nothing under other settings. */
    public Map<String, String> settings() {
        return new TreeMap<>(Map.of(
                "every",
                width.spelling(),
                "aggregate",
                aggregates.stream().map(Aggregate::name).collect(Collectors.joining(",")),
                "zone",
                zone.normalized().getId()));
    }
}
