package io.otol.flink.internal.input.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.otol.core.part.RefusedException;
import io.otol.flink.internal.input.json.JsonPicker;
import io.otol.flink.internal.input.schema.Assembler;
import io.otol.flink.internal.input.schema.Field;
import io.otol.flink.internal.input.schema.KeptFields;
import io.otol.flink.internal.input.schema.Kind;
import io.otol.flink.internal.input.schema.RecordParser;
import io.otol.flink.internal.input.schema.Role;
import io.otol.flink.internal.input.schema.Schema;
import io.otol.flink.internal.text.Encodings;
import io.otol.flink.internal.text.Numbers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One row of a table whose columns are known. */
final class CsvRecords implements RecordParser {
    private static final int LONGEST_TOTAL = 16;
    private static final Pattern TOTAL = Pattern.compile(
            "(?iu)((grand |sub-? ?)?totals?|sum|summe|gesamt(ergebnis)?|total général|totale|totaal)\\s?:?");

    private final Schema schema;
    private final List<Field> fields;
    private final List<String> delimiters;
    private final List<Cells> dialects;

    /** By the path that each has in a row that is a JSON array. */
    private final Map<String, Integer> keptColumns = new HashMap<>();

    private final JsonPicker picker;

    CsvRecords(Schema schema) {
        this.schema = schema;
        fields = schema.syntax().columns().stream()
                .map(column -> new Field(schema, column))
                .toList();
        delimiters = Cells.delimiters(schema);
        dialects = delimiters.stream().map(Cells::new).toList();
        KeptFields.paths(schema).stream()
                .map(schema.syntax().columns()::indexOf)
                .filter(column -> column >= 0)
                .forEach(column -> keptColumns.put("[" + column + "]", column));
        picker = new JsonPicker(keptColumns.keySet());
    }

    @Override
    public boolean parse(byte[] bytes, Assembler assembler) {
        String row = Encodings.decode(bytes);
        row = row.startsWith("\ufeff") ? row.substring(1) : row;
        int dialect = dialectOf(row);
        List<String> cells = dialects.get(dialect).split(row);
        if (Cells.width(cells) == 0) {
            return false;
        }
        if (!Cells.fit(cells, fields.size())) {
            throw new RefusedException("the row has " + Numbers.count(cells.size(), "cell") + " for "
                    + Numbers.count(fields.size(), "column"));
        }
        if (cells.subList(0, fields.size()).equals(schema.syntax().columns())) {
            throw new RefusedException("the row repeats the header");
        }
        checkTotal(cells, assembler);
        // On a topic nothing was sampled, so a comma that is not the delimiter must be the decimal mark.
        boolean commaIsDecimal = schema.syntax().delimiter().isEmpty()
                && schema.values().decimalComma() == null
                && delimiters.get(dialect).equals(";");
        for (int i = 0; i < fields.size(); i++) {
            Field field = fields.get(i);
            String cell = cells.get(i);
            boolean isName = field.role == Role.KEY || field.role == Role.ID || field.role == Role.GROUP;
            assembler.text(
                    field,
                    isName ? Numbers.canonical(cell) : cell,
                    field.decimalComma || (commaIsDecimal && cell.contains(",")));
        }
        if (assembler.kept.isOn()) {
            keep(row, cells, assembler.kept);
        }
        return true;
    }

    private void keep(String row, List<String> cells, KeptFields kept) {
        if (schema.syntax().delimiter().equals(Cells.JSON_ARRAY)) {
            picker.pick(
                    row.getBytes(UTF_8),
                    (path, json) -> kept.put(fields.get(requireNonNull(keptColumns.get(path))).path, json));
        } else {
            keptColumns
                    .values()
                    .forEach(
                            column -> kept.put(fields.get(column).path, asJson(fields.get(column), cells.get(column))));
        }
    }

    private String asJson(Field field, String cell) {
        if (!schema.types().keptAsNumbers().contains(field.path)) {
            return KeptFields.quoted(cell);
        }
        String number = KeptFields.plainNumber(cell, field.decimalComma);
        return number != null ? number : schema.isMissing(cell) ? "null" : KeptFields.quoted(cell);
    }

    /** A row of totals has the word in place of a time or a number, or beside an empty time. Else it may be a shop's name. */
    private void checkTotal(List<String> cells, Assembler assembler) {
        for (int i = 0; i < fields.size(); i++) {
            String cell = cells.get(i);
            if (cell.length() >= 3
                    && cell.length() <= LONGEST_TOTAL
                    && Character.isLetter(cell.charAt(0))
                    && TOTAL.matcher(cell).matches()
                    && fields.get(i).role != Role.TARGET) {
                Field field = fields.get(i);
                boolean lacksTime = IntStream.range(0, fields.size())
                        .anyMatch(other ->
                                isTime(fields.get(other)) && cells.get(other).isEmpty());
                if (lacksTime || isTime(field) || (field.kind == Kind.NUMBER && field.role == null)) {
                    throw new RefusedException(Assembler.TOTAL);
                }
                assembler.mayBeTotal = true;
            }
        }
    }

    private static boolean isTime(Field field) {
        return field.role == Role.TIME || field.kind == Kind.DATE;
    }

    private int dialectOf(String row) {
        if (dialects.size() == 1) {
            return 0;
        }
        for (int i = 0; i < dialects.size(); i++) {
            if (row.contains(delimiters.get(i)) && Cells.fit(dialects.get(i).splitOrEmpty(row), fields.size())) {
                return i;
            }
        }
        return delimiters.indexOf(",");
    }
}
