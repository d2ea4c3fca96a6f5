package io.otol.flink.record;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Keys that are made of several values, such as a store and an item, as {@code --key store,item} makes them. */
public final class Keys {
    private Keys() {}

    /** The values with commas between them. A comma or a backslash inside one gets a backslash, so no two keys fall together. */
    public static String join(List<String> values) {
        return values.stream()
                .map(value -> value.replace("\\", "\\\\").replace(",", "\\,"))
                .collect(Collectors.joining(","));
    }

    /** The values that {@link #join} was given. */
    public static List<String> split(String key) {
        List<String> values = new ArrayList<>();
        StringBuilder value = new StringBuilder();
        boolean isEscaped = false;
        for (int i = 0; i < key.length(); i++) {
            char next = key.charAt(i);
            if (isEscaped || (next != ',' && next != '\\')) {
                value.append(next);
            } else if (next == ',') {
                values.add(value.toString());
                value.setLength(0);
            }
            isEscaped = !isEscaped && next == '\\';
        }
        values.add(value.toString());
        return List.copyOf(values);
    }
}
