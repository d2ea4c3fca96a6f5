package io.otol.flink.internal.input.schema;

import java.io.Serializable;
import java.util.Map;
import java.util.Set;

/**
 * What a file's first records have shown of its fields, by path.
 *
 * @param commaFields those whose numbers have a decimal comma
 * @param units of the fields whose numbers all carry the same one
 * @param keptAsNumbers the kept columns of a table that have only plain numbers
 */
public record FieldTypes(
        Map<String, Kind> kinds, Set<String> commaFields, Map<String, String> units, Set<String> keptAsNumbers)
        implements Serializable {
    public static final FieldTypes UNKNOWN = new FieldTypes(Map.of(), Set.of(), Map.of(), Set.of());

    public FieldTypes {
        kinds = Map.copyOf(kinds);
        commaFields = Set.copyOf(commaFields);
        units = Map.copyOf(units);
        keptAsNumbers = Set.copyOf(keptAsNumbers);
    }
}
