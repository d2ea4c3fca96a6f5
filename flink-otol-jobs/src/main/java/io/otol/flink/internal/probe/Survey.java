package io.otol.flink.internal.probe;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.otol.flink.internal.decode.Cells;
import io.otol.flink.internal.decode.JsonRecords;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The values that each field has in a sample. */
final class Survey {
    private static final int MOST_FIELDS = 20_000;
    private static final ObjectMapper JSON = new ObjectMapper(JsonRecords.FACTORY.copy());

    /** By path, in the order they first appear. */
    final Map<String, Column> columns = new LinkedHashMap<>();

    /** The paths of objects and arrays. */
    final Set<String> structures = new LinkedHashSet<>();

    static final class Column {
        final List<String> texts = new ArrayList<>();

        /** JSON's own numbers, which need no interpreting. */
        final List<String> numbers = new ArrayList<>();
    }

    private Survey() {}

    static Survey ofTable(List<String> names, List<List<String>> rows) {
        Survey survey = new Survey();
        for (int i = 0; i < names.size(); i++) {
            Column column = survey.column(names.get(i));
            for (List<String> row : rows) {
                if (Cells.fit(row, names.size()) && !row.get(i).equals(names.get(i))) {
                    column.texts.add(row.get(i));
                }
            }
        }
        return survey;
    }

    static Survey ofJson(List<byte[]> records) {
        Survey survey = new Survey();
        for (byte[] record : records) {
            try {
                JsonNode object = JSON.readTree(record);
                object.properties().forEach(member -> survey.add(member.getKey(), member.getValue()));
            } catch (IOException e) {
                // The job rejects it, with the reason.

            }
        }
        return survey;
    }

    static Survey ofLibsvm(List<String> lines, String target) {
        Survey survey = new Survey();
        lines.stream()
                .map(line -> line.strip().split("\\s", 2)[0])
                .filter(first -> !first.contains(":") && !first.startsWith("#"))
                .forEach(survey.column(target).texts::add);
        return survey;
    }

    Set<String> paths() {
        Set<String> paths = new LinkedHashSet<>(columns.keySet());
        paths.addAll(structures);
        paths.remove("");
        return paths;
    }

    private void add(String path, JsonNode value) {
        if (columns.size() + structures.size() >= MOST_FIELDS
                && !columns.containsKey(path)
                && !structures.contains(path)) {
            return;
        }
        if (value.isContainerNode()) {
            structures.add(path);
            value.properties().forEach(member -> add(path + "." + member.getKey(), member.getValue()));
            for (int i = 0; value.isArray() && i < value.size(); i++) {
                add(path + "[" + i + "]", value.get(i));
            }
        } else {
            Column column = column(path);
            (value.isNumber() ? column.numbers : column.texts)
                    .add(value.isNull() ? "" : value.asText().strip());
        }
    }

    private Column column(String path) {
        return columns.computeIfAbsent(path, unused -> new Column());
    }
}
