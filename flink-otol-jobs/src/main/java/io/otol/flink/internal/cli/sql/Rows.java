package io.otol.flink.internal.cli.sql;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import io.otol.flink.internal.output.encode.JsonLine;
import io.otol.flink.internal.output.sink.WriteFailures;
import io.otol.flink.internal.text.Names;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.api.TableResult;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;
import org.jspecify.annotations.Nullable;

/** Prints a result on standard output, each row as a line of JSON. */
final class Rows {
    private Rows() {}

    static void print(TableResult result) {
        List<String> names = result.getResolvedSchema().getColumnNames();
        JsonLine line = new JsonLine();
        Iterator<Row> rows = result.collect();
        try {
            while (rows.hasNext()) {
                byte[] bytes = line.of(rows.next(), (row, json) -> {
                    if (row.getKind() != RowKind.INSERT) {
                        json.writeStringField("$op", row.getKind().shortString());
                    }
                    for (int i = 0; i < names.size(); i++) {
                        json.writeFieldName(names.get(i));
                        write(row.getField(i), json);
                    }
                });
                byte[] ended = Arrays.copyOf(bytes, bytes.length + 1);
                ended[bytes.length] = '\n';
                System.out.writeBytes(ended);
                WriteFailures.checkStandardOutput();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A plan or a definition, which is one text of many lines. */
    static void printText(TableResult result) {
        result.collect()
                .forEachRemaining(row -> String.valueOf(row.getField(0))
                        .lines()
                        .map(Names::printable)
                        .forEach(System.out::println));
    }

    private static void write(@Nullable Object value, JsonGenerator json) throws IOException {
        if (value instanceof Row row) {
            json.writeStartObject();
            for (String name : requireNonNull(row.getFieldNames(true))) {
                json.writeFieldName(name);
                write(row.getField(name), json);
            }
            json.writeEndObject();
        } else if (value instanceof Map<?, ?> map) {
            json.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                json.writeFieldName(String.valueOf(entry.getKey()));
                write(entry.getValue(), json);
            }
            json.writeEndObject();
        } else if (value instanceof Object[] array) {
            json.writeStartArray();
            for (Object element : array) {
                write(element, json);
            }
            json.writeEndArray();
        } else if (value == null || value instanceof Number || value instanceof Boolean || value instanceof byte[]) {
            json.writeObject(value);
        } else {
            json.writeString(value.toString());
        }
    }
}
