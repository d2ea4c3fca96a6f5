package io.otol.flink.internal.input.schema;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The values that each field has in a sample. */
public final class Survey {
    private static final int MOST_FIELDS = 20_000;

    /** By path, in the order they first appear. */
    public final Map<String, Column> columns = new LinkedHashMap<>();

    /** The paths of objects and arrays. */
    public final Set<String> structures = new LinkedHashSet<>();

    /** Those of them that are lists of tags. */
    public final Set<String> tags = new LinkedHashSet<>();

    public static final class Column {
        public final List<String> texts = new ArrayList<>();

        /** JSON's own numbers, which need no interpreting. */
        public final List<String> numbers = new ArrayList<>();

        public List<String> all() {
            return Stream.concat(texts.stream(), numbers.stream()).toList();
        }
    }

    public Set<String> paths() {
        Set<String> paths = new LinkedHashSet<>(columns.keySet());
        paths.addAll(structures);
        paths.remove("");
        return paths;
    }

    public boolean hasRoomFor(String path) {
        return columns.size() + structures.size() < MOST_FIELDS
                || columns.containsKey(path)
                || structures.contains(path);
    }

    public Column column(String path) {
        return columns.computeIfAbsent(path, unused -> new Column());
    }
}
