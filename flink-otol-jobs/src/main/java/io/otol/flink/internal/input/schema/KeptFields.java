package io.otol.flink.internal.input.schema;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Collects the fields of one record that its prediction keeps, each as JSON. */
public final class KeptFields {
    /** With more digits it is an id, which a reader that has only doubles would round. */
    private static final Pattern PLAIN = Pattern.compile("-?(0|[1-9]\\d{0,14})(\\.\\d{1,100})?([eE][-+]?\\d{1,2})?");

    private final List<String> names;
    private final List<String> paths;
    private final @Nullable String[] values;

    KeptFields(Schema schema) {
        names = schema.fields().kept();
        paths = paths(schema);
        values = new String[names.size()];
    }

    public static List<String> paths(Schema schema) {
        return schema.fields().kept().stream()
                .map(name -> schema.fields().spellings().byName().getOrDefault(name, name))
                .toList();
    }

    /** The cell as a JSON number, if it is one but for its decimal mark; else null. */
    public static @Nullable String plainNumber(String cell, boolean decimalComma) {
        String pointed = decimalComma ? cell.replace(',', '.') : cell;
        return PLAIN.matcher(pointed).matches() && !(decimalComma && cell.contains(".")) ? pointed : null;
    }

    public static String quoted(String text) {
        return '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
    }

    public boolean isOn() {
        return values.length > 0;
    }

    /** Does nothing for a path that is not kept. */
    public void put(String path, String json) {
        for (int i = 0; i < values.length; i++) {
            if (paths.get(i).equals(path)) {
                values[i] = json;
            }
        }
    }

    void clear() {
        Arrays.fill(values, null);
    }

    /** In the order of the option, and without those that the record lacks. */
    Map<String, String> build() {
        if (!isOn()) {
            return Map.of();
        }
        Map<String, String> kept = new LinkedHashMap<>();
        for (int i = 0; i < values.length; i++) {
            if (values[i] != null) {
                kept.put(names.get(i), values[i]);
            }
        }
        return Collections.unmodifiableMap(kept);
    }
}
