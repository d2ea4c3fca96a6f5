package io.otol.flink.internal.digest;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How often each of many classes was taken for each. */
public final class Confusion {
    /** Stands for the classes past the limit, and for the guess of a model that knows none yet. */
    public static final String OTHER = "";

    private static final int MOST_CLASSES = 64;

    /** By the true class, in the order in which they came, and then by the predicted one. */
    public Map<String, Map<String, Long>> counts = new LinkedHashMap<>();

    void add(String truth, @Nullable String predicted, long count) {
        counts.computeIfAbsent(admit(truth), unused -> new LinkedHashMap<>()).merge(admit(predicted), count, Long::sum);
    }

    void add(Confusion more) {
        more.counts.forEach((truth, row) -> row.forEach((predicted, count) -> add(truth, predicted, count)));
    }

    private String admit(@Nullable String name) {
        if (name == null || (counts.size() >= MOST_CLASSES && !counts.containsKey(name))) {
            return OTHER;
        }
        counts.computeIfAbsent(name, unused -> new LinkedHashMap<>());
        return name;
    }
}
